#include "velocity/projection.hpp"

#include <cmath>

#include "core/layers.hpp"

namespace advecta::internal {

double Projector::outflow(const SideVelocity& sides, Index n) const {
  double sum = 0;
  for (int axis = 0; axis < passages_.grid().dimensions; ++axis)
    sum += sides.on[axis][n] - sides.on[axis][n - sides.box.stride(axis)];
  return sum;
}

Projector::Result Projector::project(SideVelocity& sides, const Notice& notice) {
  const Grid& grid = passages_.grid();
  const auto [speed_square, outflow_square] = std::array<double, 2>(
      sum_over_cells<Sums<2>>(grid, [&](Sums<2>& sum, const Cell& cell, Index dense) {
        if (grid.is_solid(dense)) return;
        const Index n = sides.box.index(cell);
        for (int axis = 0; axis < grid.dimensions; ++axis) {
          for (const Index side : {n, n - sides.box.stride(axis)})
            sum[0] += std::pow(sides.on[axis][side], 2) /
                      (passages_.at(axis, side) == SideKind::inner ? 2 : 1);
        }
        sum[1] += std::pow(outflow(sides, n), 2);
      }));
  const double allowed = tolerance_ * std::sqrt(speed_square);
  if (std::sqrt(outflow_square) <= allowed) return {};

  if (!poisson_) {
    poisson_.emplace(passages_);
    for_each_node(grid, [&](const Cell& cell, int) { cells_.push_back(sides.box.index(cell)); });
  }
  std::vector<double> inflow(cells_.size());
  std::ranges::transform(cells_, inflow.begin(), [&](Index n) { return -outflow(sides, n); });
  const std::vector<double> solution = poisson_->solve(std::move(inflow), allowed, notice);

  std::vector<double> potential(sides.box.size());
  ValueRange range;
  for (std::size_t node = 0; node < cells_.size(); ++node)
    range.include(potential[cells_[node]] = solution[node]);
  fill_rim(grid, passages_.periodic(), sides.box, std::span(potential));
  const double change_square = subtract_gradient(potential, sides);
  return {std::sqrt(change_square / speed_square), grid.ranks().sum(range).width(),
          poisson_->iterations()};
}

/// Returns the sum of the squared changes.
double Projector::subtract_gradient(const std::vector<double>& potential,
                                    SideVelocity& sides) const {
  const Grid& grid = passages_.grid();
  std::vector<double> squares(row_count(grid.cells));
  passages_.for_each([&](int axis, Index n, const Cell& cell, int /*step*/) {
    const SideKind kind = passages_.at(axis, n);
    if (kind == SideKind::closed) return;
    const double slope =
        (potential[n + sides.box.stride(axis)] - potential[n]) * (kind == SideKind::open ? 2 : 1);
    sides.on[axis][n] -= slope;
    squares[Index{cell[2]} * grid.cells[1] + cell[1]] += slope * slope;
  });
  sides.fill_rim(grid, passages_.periodic());
  return grid.ranks().sum(std::accumulate(squares.begin(), squares.end(), 0.0));
}

double top_speed_of(const SideVelocity& sides, const Grid& grid) {
  double top = 0;
  for (const std::vector<double>& along_axis : sides.on) {
    for (const double speed : along_axis) top = std::max(top, std::abs(speed));
  }
  return grid.ranks().max(top);
}

}  // namespace advecta::internal
