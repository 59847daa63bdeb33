#include "medium/projection.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cmath>

#include "core/layers.hpp"

namespace advecta::internal {
namespace {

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

void check_solved(const Poisson::Solution& potential, double allowed) {
  if (potential.left < 1e3 * allowed) return;
  throw std::runtime_error(
      fmt::format("the velocity's divergence could be lowered only to {:.2g} of what it was; "
                  "'divergence_free: false' uses it as it is",
                  potential.left / potential.first));
}

}  // namespace

Poisson& Projector::poisson_for(const SideVelocity& sides) {
  if (poisson_) return *poisson_;
  return poisson_.emplace(device_, sides.grid(), sides.region().periodic, [&](const Cell& cell) {
    return laplacian(2.0F * count_bits(sides.free_faces(sides.grid().numbering().of(cell))));
  });
}

Projector::Result Projector::project(SideVelocity& sides, const Notice& notice) {
  const Grid& grid = sides.grid();
  const SideView view = sides.view();
  const auto [speed_square, inflow_square] = std::array<double, 2>(
      sum_over_fluid<Sums<2>>(grid, [&](Sums<2>& sum, const Cell& cell, Index n) {
        const std::array<double, 6> speeds = view.around(cell, n);
        sum[0] += view.square_of(speeds, n);
        sum[1] += inflow_of(speeds) * inflow_of(speeds);
      }));
  const double allowed = tolerance_ * std::sqrt(speed_square);
  if (std::sqrt(inflow_square) <= allowed) return {};

  Poisson& poisson = poisson_for(sides);
  Field inflow = Field::stored_like(grid, 1, Precision::float64);
  for_own_fluid(grid, [&, out = inflow.as<double>()](const Cell& cell, Index n) {
    out[n] = inflow_of(view.around(cell, n));
  });
  const Poisson::Solution potential =
      poisson.solve(std::move(inflow), {.length = allowed, .report = reporter(notice, allowed)});
  check_solved(potential, allowed);
  const auto change_square =
      sum_over_fluid<double>(grid, [&](double& sum, const Cell& cell, Index n) {
        sum += view.subtract_gradient(cell, n, potential.values.as<double>().data());
      });
  sides.fill_ghosts();
  return {std::sqrt(change_square / speed_square), range_of(potential.values, grid).width(),
          potential.iterations};
}

void Projector::project(const DeviceSides& sides) {
  const auto [speed_square, inflow_square] = sides.balance();
  const double allowed = tolerance_ * std::sqrt(speed_square);
  if (std::sqrt(inflow_square) <= allowed) return;
  check_solved(poisson_for(sides.shape()).solve_in_place(sides.inflows(), {.length = allowed}),
               allowed);
  sides.change(SubtractGradient{sides.view(), sides.inflows().all().twice});
}

}  // namespace advecta::internal
