// What three grids say of the error of a result.
#pragma once

#include <array>
#include <optional>

namespace advecta::internal {

/// All is absent that the values do not support.
struct Convergence {
  std::optional<double> order;
  std::optional<double> extrapolated;
  std::optional<double> uncertainty;  ///< of the first value
};

/// The finest grid comes first. Differences up to `noise` say nothing of the grid.
Convergence convergence_of(const std::array<double, 3>& spacings,
                           const std::array<double, 3>& values, double noise);

}  // namespace advecta::internal
