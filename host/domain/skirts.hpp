// The flow that a file has around an opening.
#pragma once

#include "case/velocity.hpp"
#include "domain/openings.hpp"

namespace advecta::internal {

/// Interpolation smears a jet over a cell of the file's mesh, so part of it meets the closed face
/// around its opening. This gives that part to the opening: all that can be reached from it while
/// the speed keeps falling. `sides` must have been sampled at the start.
void gather_skirts(const Velocity& velocity, const Boundaries& boundaries, SideVelocity& sides);

}  // namespace advecta::internal
