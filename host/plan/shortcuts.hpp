// When a run may take a shorter way to the steady state of a porous medium.
#pragma once

#include "domain/domain.hpp"

namespace advecta::internal {

/// Whether a part may start from an estimate of its steady state. Nobody must be watching the way
/// there, and that state must not depend on the way. `top_speed` is in the user's units.
bool may_have_head_start(const Domain& domain, int part, double top_speed);

/// The lattice viscosity at which a creeping flow through pores settles soonest; nothing if the
/// case has no such flow, or if its result would depend on that.
std::optional<double> quickest_viscosity(const Domain& domain, double top_speed);

}  // namespace advecta::internal
