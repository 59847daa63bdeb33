#include "expression/gaussian.hpp"

#include <cmath>
#include <numbers>

#include "parallel/threads.hpp"

namespace advecta::internal {
namespace {

struct ValueAndSlope {
  double value = 0;
  double slope = 0;
};

/// Σ exp(−(distance + n · period)²/width²) / width, which the heat equation carries from one width
/// to another. A wide one converges faster as a Fourier series.
ValueAndSlope heat_kernel(double distance, double width, double period) {
  using std::numbers::pi;
  constexpr int terms = 4;
  distance = std::remainder(distance, period);
  ValueAndSlope sum;
  for (int n = -terms; n <= terms; ++n) {
    if (2 * width < period) {
      const double d = (distance + n * period) / width;
      const double term = std::exp(-d * d) / width;
      sum.value += term;
      sum.slope -= 2 * d / width * term;
    } else {
      const double k = 2 * pi * n / period;
      const double term = std::sqrt(pi) / period * std::exp(-k * k * width * width / 4);
      sum.value += term * std::cos(k * distance);
      sum.slope -= term * k * std::sin(k * distance);
    }
  }
  return sum;
}

}  // namespace

GaussianOnGrid::GaussianOnGrid(const Gaussian& gaussian, const Grid& grid,
                               const Vector<double>& shift, double spread, int constant_axis)
    : amplitude_(gaussian.amplitude) {
  const double width = std::sqrt(gaussian.radius * gaussian.radius + 4 * spread);
  for (int axis = 0; axis < 3; ++axis) {
    factor_[axis].assign(grid.cells[axis], 1);
    slope_[axis].assign(grid.cells[axis], 0);
    if (axis >= grid.dimensions || axis == constant_axis) continue;
    // Between faces, the images are put too far away to count.
    const double period = gaussian.periodic[axis]
                              ? grid.length(axis)
                              : 100 * (grid.length(axis) + width +
                                       std::abs(gaussian.center[axis] - grid.origin[axis]));
    const double peak = heat_kernel(0, gaussian.radius, period).value;
    for (int i = 0; i < grid.cells[axis]; ++i) {
      const double distance = grid.centre(axis, i) - gaussian.center[axis] - shift[axis];
      const ValueAndSlope kernel = heat_kernel(distance, width, period);
      factor_[axis][i] = kernel.value / peak;
      slope_[axis][i] = kernel.slope / peak;
    }
  }
}

double GaussianOnGrid::derivative(const Cell& cell, int axis) const {
  double product = amplitude_;
  for (int a = 0; a < 3; ++a) product *= (a == axis ? slope_ : factor_)[a][cell[a]];
  return product;
}

VortexOnGrid::VortexOnGrid(const Vortex& vortex, const Grid& grid, const Vector<double>& shift,
                           double spread)
    : vortex_(vortex), stream_(vortex.stream, grid, shift, spread, vortex.axis) {}

Vector<double> VortexOnGrid::velocity(const Cell& cell) const {
  const int first = (vortex_.axis + 1) % 3;
  const int second = (vortex_.axis + 2) % 3;
  Vector<double> u{};
  u[first] = stream_.derivative(cell, second);
  u[second] = -stream_.derivative(cell, first);
  return u;
}

double VortexOnGrid::kinematic_pressure(const Cell& cell) const {
  const double speed = stream_.value(cell) / vortex_.stream.radius;
  return -speed * speed;
}

Field sample(const Gaussian& gaussian, const Grid& grid, Precision precision) {
  const GaussianOnGrid dot(gaussian, grid);
  Field field = Field::stored_like(grid, 1, precision);
  parallel_for(
      row_count(grid.cells), [&, values = std::vector<double>(grid.cells[0])](Index row) mutable {
        Cell cell = first_cell_of_row(grid.cells, row);
        for (; cell[0] < grid.cells[0]; ++cell[0]) {
          values[cell[0]] = grid.is_solid(dense_index(grid.cells, cell)) ? 0 : dot.value(cell);
        }
        field.write_row(row, 0, values);
      });
  return field;
}

}  // namespace advecta::internal
