// Changing a plan while it runs.
#pragma once

#include "plan/plan.hpp"

namespace advecta::internal {

/// Gives a scalar another velocity. Where its scheme is not stable at that, `auto` chooses again;
/// otherwise this throws `InputError`, and leaves the plan as it was.
void replan_velocity(Plan& plan, int scalar, const Velocity& velocity);

}  // namespace advecta::internal
