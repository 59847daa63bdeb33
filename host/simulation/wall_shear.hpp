// The shear stress on the walls of a flow.
#pragma once

#include "domain/domain.hpp"

namespace advecta::internal {

/// Its size at the nearest point of a wall, in each cell that has a link to one, and elsewhere
/// zero. All is in the user's units, and the velocity has its ghosts.
Field wall_shear_stress(const PartDomain& flow, const Field& velocity, double density, double time);

}  // namespace advecta::internal
