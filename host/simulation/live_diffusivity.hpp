// A diffusivity that names scalars.
#pragma once

#include "medium/medium.hpp"
#include "plan/plan.hpp"
#include "simulation/cell_formulas.hpp"

namespace advecta::internal {

/// The medium is that of the greatest diffusivity. Before each collision, this program scales each
/// cell's odd σ by the share of that which its values give.
TimedProgram live_rates_of(const Plan& plan, const ScalarCase& scalar, const MediumCells& medium);

}  // namespace advecta::internal
