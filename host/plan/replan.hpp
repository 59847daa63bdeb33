// A new plan for a run that is under way.
#pragma once

#include "plan/plan.hpp"

namespace advecta::internal {

/// The same, with another velocity for a scalar. Where its scheme is not stable at that, `auto`
/// chooses again; otherwise this throws `InputError`.
Plan with_velocity(Plan plan, int scalar, const Velocity& velocity, ArrayDevice& device);

}  // namespace advecta::internal
