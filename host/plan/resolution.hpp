// What the grid or the time step cannot resolve.
#pragma once

#include "plan/plan.hpp"

namespace advecta::internal {

std::vector<std::string> resolution_warnings(const Plan& plan, int part);

}  // namespace advecta::internal
