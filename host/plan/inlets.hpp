// Inlets and outlets on the grid.
#pragma once

#include "plan/plan.hpp"

namespace advecta::internal {

/// Gives each flow rate the velocity that carries exactly that rate along its links.
void fit_rates(const Grid& grid, FlowCase& flow);

/// Throws `InputError` if an inlet or an outlet touches no fluid.
void check_inlets(const Case& setup);

}  // namespace advecta::internal
