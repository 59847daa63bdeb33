// Inlets and outlets on the grid.
#pragma once

#include "domain/domain.hpp"

namespace advecta::internal {

/// Gives each flow rate the velocity that carries exactly that rate along its links.
void fit_rates(const Grid& grid, const Model& model, Boundaries& boundaries);

/// For each opening that the flow passes through, and that a scalar in it has no condition for.
std::vector<std::string> forgotten_openings(const Case& setup);

/// Throws `InputError` if an inlet or an outlet touches no fluid.
void check_inlets(const Domain& domain);

}  // namespace advecta::internal
