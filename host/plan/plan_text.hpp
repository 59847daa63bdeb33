// The main choices of a plan, in words.
#pragma once

#include "plan/plan.hpp"

namespace advecta::internal {

/// Such as "dye: D3Q19, scheme auto".
std::string part_heading(const PartPlan& part);

/// The time step, and why it was chosen.
std::string time_text(const Plan& plan);

/// The method, and why it was chosen.
std::string method_text(const Plan& plan);

}  // namespace advecta::internal
