// Whether the inputs of a case that depend on time have come to rest.
#pragma once

#include "plan/plan.hpp"

namespace advecta::internal {

/// Compares each with its values at a number of later times, up to the end of the plan. They may
/// differ by `tolerance` of all that the input ever changes.
bool inputs_have_settled(const Plan& plan, double now, double tolerance);

}  // namespace advecta::internal
