// What the grid or the time step cannot resolve.
#pragma once

#include "plan/plan.hpp"

namespace advecta::internal {

std::vector<std::string> resolution_warnings(const Plan& plan, int part);

/// Whether a flow has boundary layers or vortices that are likely to be thinner than a cell.
bool is_under_resolved(const Regime& regime);

}  // namespace advecta::internal
