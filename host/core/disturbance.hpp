// A smooth pattern of eddies with no symmetry, which shows whether a steady flow is stable.
#pragma once

#include <cmath>
#include <numbers>

#include "core/grid.hpp"

namespace advecta::internal {

/// The velocity of a cell, of a size of about one. The largest eddies are about `width` cells wide.
/// Whole waves fit the box, so the pattern has no mean.
inline Vector<double> disturbance(const Grid& grid, const Cell& cell, double width) {
  const Vector<double> centre = grid.centre(cell);
  Vector<double> value{1, 1, 1};
  Vector<double> slope{};
  double eddy = width;
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const double length = grid.whole()[axis];
    const double first = std::max(1.0, std::round(length / (2 * width)));
    // A wave of two cells or less would look like a constant.
    for (int harmonic = 1; harmonic <= 3 && 2 * first * harmonic < length; ++harmonic) {
      eddy = std::min(eddy, length);
      const double k = 2 * std::numbers::pi * first * harmonic / length;
      const double phase =
          k * (centre[axis] - grid.origin[axis]) / grid.spacing + harmonic * (1.3 + axis);
      value[axis] += std::sin(phase) / (harmonic * harmonic);
      slope[axis] += k * std::cos(phase) / (harmonic * harmonic);
    }
  }
  // The curl of a potential whose components are all the product of the three values.
  const double size = eddy / std::numbers::pi;
  const Vector<double> rise{size * slope[0] * value[1] * value[2],
                            size * value[0] * slope[1] * value[2],
                            size * value[0] * value[1] * slope[2]};
  return {rise[1] - rise[2], rise[2] - rise[0], grid.dimensions == 3 ? rise[0] - rise[1] : 0};
}

}  // namespace advecta::internal
