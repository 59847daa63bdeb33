#include "domain/side_velocity.hpp"

#include "core/layers.hpp"
#include "geometry/flood.hpp"

namespace advecta::internal {
namespace {

auto speeds_of(const Velocity& velocity, double time) {
  return [&velocity, time](int axis, const Vector<double>& position) {
    return velocity.profile()[axis].if_finite(position, time).value_or(NAN);
  };
}

double on_side(const Velocity& velocity, int axis, const Vector<double>& centre, double distance,
               double time) {
  auto speed_at = speeds_of(velocity, time);
  return speed_on_side(speed_at, axis, centre, distance);
}

double on_side(const Velocity& velocity, const Grid& grid, const Cell& cell, int face,
               double time) {
  return on_side(velocity, face / 2, grid.centre(cell), outward(face) * grid.spacing / 2, time);
}

}  // namespace

Openings openings_of(const Velocity& velocity, const Grid& grid, const Boundaries& boundaries,
                     std::span<const double> times, double top_speed, double rms_speed) {
  const auto across = [&](const BoundarySide& side, double time) {
    Vector<double> speeds{};
    speeds[side.face / 2] = on_side(velocity, grid, side.cell, side.face, time);
    return speeds;
  };
  // A formula is exact on a wall. A file has its values half a cell away from it.
  const double noise = velocity.is_from_file() ? 0.05 * rms_speed : 0;
  return {grid, boundaries, across, times, {1e-3 * top_speed, noise}};
}

/// A velocity that changes with time may reverse, so there only `outflow` makes an outlet. A side
/// from which no path leads to a free one cannot keep its rate.
std::vector<OpenSide> open_sides_of(const ScalarCase& scalar, const Grid& grid,
                                    const Openings& openings) {
  std::vector<OpenSide> open;
  const auto add = [&](const BoundarySide& side) {
    const Opening opening = openings.at(side.surface, *side.condition);
    if (!opening.is_open()) return;
    const int leaning = side.condition->passage() == Passage::open ? -1
                        : scalar.velocity.is_unsteady()            ? 1
                                                                   : opening.leaning;
    open.push_back({side.cell, side.face, 0,
                    scalar.kept_rates == KeptRates::inlets
                        ? leaning > 0
                        : scalar.kept_rates == KeptRates::outlets && leaning < 0});
  };
  for_each_side(grid, scalar.boundaries, add, &Condition::may_be_crossed);
  if (scalar.kept_rates == KeptRates::none) return open;
  std::vector<std::uint8_t> drains(cell_count(grid.cells));
  for (const auto& side : open) drains[dense_index(grid.cells, side.cell)] |= side.is_given ? 0 : 1;
  flood(grid, scalar.boundaries.periodic(), drains);
  for (auto& side : open)
    side.is_given = side.is_given && drains[dense_index(grid.cells, side.cell)] != 0;
  return open;
}

std::map<std::string, double> inflows_of(const SideVelocity& sides, const Boundaries& boundaries) {
  const Grid& grid = sides.grid();
  Sums<most_accounts> net{};
  Sums<most_accounts> counts{};
  const auto add = [&](const BoundarySide& side) {
    const Index n = grid.numbering().of(side.cell);
    if ((sides.open_faces(n) >> side.face) % 2 == 0) return;
    net[side.account] -= outward(side.face) * sides.around(side.cell, n)[side.face];
    ++counts[side.account];
  };
  for_each_side(grid, boundaries, add, &Condition::may_be_crossed);
  net = grid.ranks().sum(net);
  counts = grid.ranks().sum(counts);
  std::map<std::string, double> inflows;
  for (int account = 0; account < std::ssize(boundaries.accounts); ++account) {
    if (counts[account] > 0)
      inflows[boundaries.accounts[account].name] = net[account] * grid.cell_volume() / grid.spacing;
  }
  return inflows;
}

void sample_sides(const Velocity& velocity, double time, SideVelocity& sides) {
  for_own_fluid(sides.grid(), [&, view = sides.view()](const Cell& cell, Index n) {
    view.sample(cell, n, speeds_of(velocity, time));
  });
  sides.fill_ghosts();
}

/// By differences over a small part of a cell, at some twenty thousand cells.
bool has_divergence(const Velocity& velocity, const Grid& grid, double time) {
  const Vector<int> whole = grid.whole();
  const Index every = cell_count(whole) / 20'000 * 2 + 1;
  const double step = 1e-3 * grid.spacing;
  const auto add = [&, own = velocity](Sums<3>& squares, const Cell& cell, Index) {
    if (dense_index(whole, grid.partition().in_domain(cell)) % every != 0) return;
    double divergence = 0;
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      const double ahead = on_side(own, axis, grid.centre(cell), step, time);
      const double change = ahead - on_side(own, axis, grid.centre(cell), -step, time);
      divergence += change;
      squares = squares + Sums<3>{{0, change * change, ahead * ahead}};
    }
    squares[0] += divergence * divergence;
  };
  const auto [divergence, stretching, speed] =
      std::array<double, 3>(sum_over_fluid<Sums<3>>(grid, add));
  return divergence > 1e-4 * stretching + 1e-24 * speed;
}

}  // namespace advecta::internal
