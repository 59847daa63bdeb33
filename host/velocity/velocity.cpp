#include "velocity/velocity.hpp"

#include <cmath>

#include "core/layers.hpp"

namespace advecta::internal {

Velocity::Velocity(const std::shared_ptr<FrameSeries>& series, const std::string& citation)
    : source_(Source::file), series_(series) {
  for (int axis = 0; axis < 3; ++axis)
    profile_[axis] = {Profile::TimedLookup([=](const Vector<double>& position, double time) {
                        return series->at(axis, position, time);
                      }),
                      citation};
}

/// A formula need only make sense at the centres of the fluid cells. Where it makes none on the
/// side, the centre stands in, and failing that, rest.
double Velocity::on_side(int axis, const Vector<double>& centre, double distance,
                         double time) const {
  Vector<double> position = centre;
  position[axis] += distance;
  for (const Vector<double>& place : {position, centre}) {
    if (const std::optional<double> value = profile_[axis].if_finite(place, time)) return *value;
  }
  return 0;
}

SideVelocity Velocity::on_sides(const Passages& passages, double time) const {
  const Grid& grid = passages.grid();
  const Vector<int> whole = grid.whole();
  SideVelocity sides(grid);
  passages.for_each([&, own = *this](int axis, Index n, const Cell& cell, int step) {
    if (passages.at(axis, n) == SideKind::closed) return;
    Vector<double> centre = grid.centre(cell);
    double& speed = sides.on[axis][n] = own.on_side(axis, centre, step * grid.spacing / 2, time);
    if (!passages.periodic()[axis] || grid.in_domain(axis, cell[axis]) != whole[axis] - 1) return;
    // A side in a periodic face lies at both ends of the box.
    centre[axis] = grid.domain_centre(axis, 0);
    speed = (speed + own.on_side(axis, centre, -grid.spacing / 2, time)) / 2;
  });
  sides.fill_rim(grid, passages.periodic());
  return sides;
}

Openings Velocity::openings(const Grid& grid, const Boundaries& boundaries,
                            std::span<const double> times, double top_speed,
                            double rms_speed) const {
  const auto across = [&](const BoundarySide& side, double time) {
    const int axis = side.face / 2;
    Vector<double> velocity{};
    velocity[axis] =
        on_side(axis, grid.centre(side.cell), (side.face % 2 - 0.5) * grid.spacing, time);
    return velocity;
  };
  // A formula is exact on a wall. A file has its values half a cell away from it.
  return {
      grid, boundaries, across, times, {1e-3 * top_speed, is_from_file() ? 0.05 * rms_speed : 0}};
}

/// By differences over a small part of a cell, at some twenty thousand cells.
bool Velocity::has_divergence(const Grid& grid, double time) const {
  const Index every = cell_count(grid.whole()) / 20'000 * 2 + 1;
  const double step = 1e-3 * grid.spacing;
  Sums<3> squares{};
  for (Index n = grid.own_cells().first; n < grid.own_cells().end; ++n) {
    if (grid.is_solid(n) || (n + grid.slab.offset * grid.layer_cells()) % every != 0) continue;
    const Vector<double> centre = grid.centre(cell_at(grid.cells, n));
    double divergence = 0;
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      const double ahead = on_side(axis, centre, step, time);
      const double change = ahead - on_side(axis, centre, -step, time);
      divergence += change;
      squares[1] += change * change;
      squares[2] += ahead * ahead;
    }
    squares[0] += divergence * divergence;
  }
  const auto [divergence, stretching, speed] = std::array<double, 3>(grid.ranks().sum(squares));
  return divergence > 1e-4 * stretching + 1e-24 * speed;
}

}  // namespace advecta::internal
