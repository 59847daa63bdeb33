#include "medium/projection.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>

#include "core/layers.hpp"

namespace advecta::internal {
namespace {

double inflow_of(const std::array<double, 6>& speeds) {
  return speeds[0] - speeds[1] + (speeds[2] - speeds[3]) + (speeds[4] - speeds[5]);
}

/// Tells the user how far the solve has come, every two seconds.
auto reporter(const Notice& notice, double goal) {
  using Clock = std::chrono::steady_clock;
  constexpr auto pause = std::chrono::seconds(2);
  return [=, next = Clock::now() + pause](double first, double left) mutable {
    if (!notice || Clock::now() < next || left <= goal) return;
    next = Clock::now() + pause;
    notice(fmt::format("removing the velocity's divergence: {:.0f}%",
                       100 * std::max(0.0, std::log(first / left)) / std::log(first / goal)));
  };
}

/// The potential is zero on an open side, which is half a cell away. Returns the sum of the squared
/// changes.
double subtract_gradient(std::span<const double> potential, SideVelocity& sides) {
  const Grid& grid = sides.grid();
  const Numbering numbers = grid.numbering();
  const auto inner = sum_over_fluid<double>(grid, [&](double& sum, const Cell& cell, Index n) {
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      Cell next = cell;
      if (!sides.region().walk(next, axis, 1)) continue;
      const double slope = potential[numbers.of(next)] - potential[n];
      sides.upper(n, axis) -= slope;
      sum += slope * slope;
    }
  });
  sides.fill_ghosts();
  double open = 0;
  for (auto& [cell, face, speed, is_given] : sides.open_sides()) {
    const double slope = is_given ? 0 : -2 * outward(face) * potential[numbers.of(cell)];
    speed -= slope;
    open += slope * slope;
  }
  return inner + grid.ranks().sum(open);
}

}  // namespace

Projector::Result Projector::project(SideVelocity& sides, const Notice& notice) {
  const Grid& grid = sides.grid();
  const auto [speed_square, inflow_square] = std::array<double, 2>(
      sum_over_fluid<Sums<2>>(grid, [&](Sums<2>& sum, const Cell& cell, Index n) {
        const std::array<double, 6> speeds = sides.around(cell, n);
        for (int face = 0; face < 6; ++face)
          sum[0] +=
              speeds[face] * speeds[face] * ((sides.open_faces(n) >> face) % 2 == 1 ? 1 : 0.5);
        sum[1] += inflow_of(speeds) * inflow_of(speeds);
      }));
  const double allowed = tolerance_ * std::sqrt(speed_square);
  if (std::sqrt(inflow_square) <= allowed) return {};

  if (!poisson_) {
    poisson_.emplace(device_, grid, sides.region().periodic, [&](const Cell& cell) {
      return laplacian(2.0F * count_bits(sides.free_faces(grid.numbering().of(cell))));
    });
  }
  Field inflow = Field::stored_like(grid, 1, Precision::float64);
  for_own_fluid(grid, [&, out = inflow.as<double>()](const Cell& cell, Index n) {
    out[n] = inflow_of(sides.around(cell, n));
  });
  const Poisson::Solution potential =
      poisson_->solve(std::move(inflow), {.length = allowed, .report = reporter(notice, allowed)});
  if (!(potential.left < 1e3 * allowed)) {
    throw std::runtime_error(
        fmt::format("the velocity's divergence could be lowered only to {:.2g} of what it was; "
                    "'divergence_free: false' uses it as it is",
                    potential.left / potential.first));
  }
  const double change_square = subtract_gradient(potential.values.as<double>(), sides);
  return {std::sqrt(change_square / speed_square), range_of(potential.values, grid).width(),
          potential.iterations};
}

}  // namespace advecta::internal
