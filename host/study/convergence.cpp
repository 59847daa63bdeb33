#include "study/convergence.hpp"

#include <algorithm>
#include <cmath>

namespace advecta::internal {
namespace {

/// The scheme's own, which no uncertainty counts on beating.
constexpr double formal_order = 2;
constexpr double least_order = 0.5;
/// Far above the formal order, the last difference is small by luck.
constexpr double most_order = 3;

/// Of the coarse difference to the fine one, for errors of this order. It rises with the order.
double ratio_of_differences(const std::array<double, 3>& h, double order) {
  const auto error = [&](int grid) { return std::pow(h[grid] / h[0], order); };
  return (error(2) - error(1)) / (error(1) - error(0));
}

}  // namespace

/// The grid convergence index of Roache (1994), with his factor of safety for three grids.
Convergence convergence_of(const std::array<double, 3>& spacings,
                           const std::array<double, 3>& values, double noise) {
  const double fine = values[1] - values[0];
  const double coarse = values[2] - values[1];
  if (std::max(std::abs(fine), std::abs(coarse)) <= noise) return {{}, values[0], noise};
  const double ratio = coarse / fine;
  if (!(std::abs(ratio) >= ratio_of_differences(spacings, least_order))) return {};
  if (ratio < 0) return {{}, {}, std::abs(coarse) + noise};

  double low = least_order;
  double high = 10;
  while (high - low > 1e-6) {
    const double middle = (low + high) / 2;
    (ratio_of_differences(spacings, middle) < ratio ? low : high) = middle;
  }
  const auto left_at = [&](double order) {
    return 1 / (std::pow(spacings[1] / spacings[0], order) - 1);
  };
  const double difference =
      std::max(std::abs(fine), std::abs(coarse) / ratio_of_differences(spacings, most_order));
  return {low, values[0] - fine * left_at(low),
          1.25 * difference * left_at(std::min(low, formal_order)) + noise};
}

}  // namespace advecta::internal
