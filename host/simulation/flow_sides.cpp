#include "simulation/flow_sides.hpp"

#include "core/layers.hpp"
#include "domain/side_velocity.hpp"
#include "links/porous_links.hpp"
#include "medium/projection.hpp"

namespace advecta::internal {
namespace {

/// The populations that have arrived in the cells of a flow.
class Arrivals {
 public:
  explicit Arrivals(Simulation& simulation)
      : grid_(simulation.plan().grid()),
        model_(*simulation.plan().parts.front().regime.model),
        boundaries_(simulation.plan().domain_of(0).boundaries),
        region_(grid_.region(boundaries_.periodic())),
        crossings_(model_, boundaries_, grid_),
        may_slide_(boundaries_.any_condition(&Condition::is_mirror)),
        f_(Field::stored_like(grid_, model_.size, simulation.precision())) {
    const std::size_t length = grid_.cells[0];
    simulation.solver().save(0, [&](Index row, std::span<const double> f) {
      for (int i = 0; i < model_.size; ++i) f_.write_row(row, i, f.subspan(i * length, length));
    });
    f_.fill_ghosts(grid_);
    if (const Part& flow = simulation.plan().problem.parts.front(); flow.drag)
      porous_.emplace(flow);
    for (int i = 0; i < model_.size; ++i) populations_[place_of(model_.velocities[i])] = i;
  }

  double through_upper_side(const Cell& cell, int axis) const {
    Cell next = cell;
    if (!region_.walk(next, axis, 1)) return 0;
    Vector<int> along{};
    along[axis] = 1;
    double flux = on_link(cell, next, along);
    for (int face = 0; face < 2 * grid_.dimensions; ++face) {
      if (face / 2 == axis) continue;
      Vector<int> away = along;
      Vector<int> back = along;
      back[face / 2] = -(away[face / 2] = outward(face));
      Cell beside = cell;
      Cell beside_next = next;
      const bool has_first = region_.walk(beside, face / 2, outward(face));
      const bool has_second = region_.walk(beside_next, face / 2, outward(face));
      const double share = has_first && has_second ? 0.5 : 1;
      if (has_first) flux += share * on_link(beside, next, back);
      if (has_second) flux += share * on_link(cell, beside_next, away);
      if (!has_first && !has_second && slides(cell, away))
        flux +=
            (at(next, back) - at(cell, {-away[0], -away[1], -away[2]})) * gain_of(cell, next, away);
    }
    return flux;
  }

 private:
  static int place_of(const Vector<int>& c) { return 13 + c[0] + 3 * c[1] + 9 * c[2]; }

  double at(const Cell& cell, const Vector<int>& c) const {
    return f_[f_.numbering().of(cell) * model_.size + populations_[place_of(c)]];
  }

  /// What went from one end to the other, less what came back. It is no number if the link passes
  /// about half, since both ends then get the same.
  double on_link(const Cell& from, const Cell& to, const Vector<int>& c) const {
    return (at(to, c) - at(from, {-c[0], -c[1], -c[2]})) * gain_of(from, to, c);
  }

  double gain_of(const Cell& from, const Cell& to, const Vector<int>& c) const {
    const double share =
        porous_ ? porous_->passing(dense_index(grid_.cells, from), dense_index(grid_.cells, to), c)
                : 1;
    return std::abs(share - 0.5) > 0.02 ? share / (2 * share - 1) : NAN;
  }

  /// Whether what leaves a cell along `c` meets a mirror, which sends it on to the next cell.
  bool slides(const Cell& cell, const Vector<int>& c) const {
    if (!may_slide_) return false;
    const Slot slot{dense_index(grid_.cells, cell), opposite(populations_[place_of(c)])};
    const std::optional<Crossing> crossing = crossings_.find(slot);
    return crossing && crossing->condition->is_mirror() &&
           crossings_.mirror_source(slot).cell != slot.cell;
  }

  const Grid& grid_;
  const Model& model_;
  const Boundaries& boundaries_;
  Region region_;
  Crossings crossings_;
  bool may_slide_;
  Field f_;
  std::optional<PorousLinks> porous_;
  std::array<int, 27> populations_{};  ///< by their velocities
};

/// The open sides, and the surface of each.
std::pair<std::vector<OpenSide>, std::vector<int>> open_sides_of_flow(const Grid& grid,
                                                                      const Boundaries& boundaries,
                                                                      const Field& upper_speeds) {
  const ValueRange range = grid.ranks().sum(upper_speeds.visit([](auto values) {
    ValueRange own = ValueRange::of(0);
    for (const double speed : values) own.include(speed);
    return own;
  }));
  const auto given = [](const BoundarySide& side, double time) {
    Vector<double> velocity{};
    if (const VectorProfile* u = side.condition->velocity())
      velocity[side.face / 2] = (*u)[side.face / 2](side.position, time);
    return velocity;
  };
  const Openings openings(grid, boundaries, given, std::array{0.0}, {1e-6 * range.width(), 0});
  std::vector<OpenSide> open;
  std::vector<int> surfaces;
  const auto add = [&](const BoundarySide& side) {
    if (side.condition->passage() != Passage::open &&
        (!openings.at(side.surface, *side.condition).is_open() ||
         given(side, 0) == Vector<double>{}))
      return;
    open.push_back({side.cell, side.face});
    surfaces.push_back(side.surface);
  };
  for_each_side(grid, boundaries, add, &Condition::may_be_crossed);
  return {open, surfaces};
}

void balance_open_cells(SideVelocity& sides) {
  std::vector<double> shares;
  for (const OpenSide& side : sides.open_sides()) {
    const Index n = sides.grid().numbering().of(side.cell);
    const std::array<double, 6> speeds = sides.around(side.cell, n);
    double inflow = 0;
    for (int face = 0; face < 6; ++face) inflow -= outward(face) * speeds[face];
    shares.push_back(outward(side.face) * inflow / count_bits(sides.open_faces(n)));
  }
  for (std::size_t k = 0; k < shares.size(); ++k) sides.open_sides()[k].speed = shares[k];
}

}  // namespace

Field upper_speeds_of_flow(Simulation& simulation) {
  const Plan& plan = simulation.plan();
  const Grid& grid = plan.grid();
  const Arrivals arrivals(simulation);
  Field speeds = Field::stored_like(grid, grid.dimensions, plan.setup().precision);
  const Field velocity =
      plan.domain_of(0).drag ? simulation.solver().observe(0, Observable::velocity) : Field();
  for_own_fluid(grid, [&](const Cell& cell, Index n) {
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      double speed = arrivals.through_upper_side(cell, axis);
      if (Cell next = cell; std::isnan(speed) && !velocity.empty()) {
        next[axis] = shifted(cell[axis], 1, grid.cells[axis]);
        speed = (velocity[3 * n + axis] + velocity[3 * grid.numbering().of(next) + axis]) / 2;
      }
      speeds.set(n * grid.dimensions + axis, speed * plan.units.speed());
    }
  });
  return speeds;
}

SideVelocity sides_of_flow(const Domain& domain, const Field& upper_speeds,
                           const std::function<double(int surface)>& inflow_of,
                           ArrayDevice& device) {
  const Grid& grid = domain.grid;
  const Boundaries& boundaries = domain.parts.front().boundaries;
  auto [open, surfaces] = open_sides_of_flow(grid, boundaries, upper_speeds);
  // Without an outlet, the inlets could not all keep their rates to the last digit.
  const auto is_outlet = [](const Condition& c) { return c.passage() == Passage::open; };
  for (std::size_t k = 0; k < open.size(); ++k)
    open[k].is_given =
        boundaries.any_condition(is_outlet) && !boundaries.any_on(surfaces[k], is_outlet);

  SideVelocity sides(grid, boundaries.periodic(), open);
  for_own_fluid(grid, [&](const Cell&, Index n) {
    for (int axis = 0; axis < grid.dimensions; ++axis)
      sides.upper(n, axis) = upper_speeds[n * grid.dimensions + axis];
  });
  sides.fill_ghosts();
  balance_open_cells(sides);

  Sums<most_accounts> net{};
  Sums<most_accounts> gross{};
  const double area = grid.cell_volume() / grid.spacing;
  for (std::size_t k = 0; k < open.size(); ++k) {
    const double inflow = -outward(open[k].face) * sides.open_sides()[k].speed * area;
    net[surfaces[k]] += inflow;
    gross[surfaces[k]] += std::abs(inflow);
  }
  net = grid.ranks().sum(net);
  gross = grid.ranks().sum(gross);
  for (std::size_t k = 0; k < open.size(); ++k) {
    const int surface = surfaces[k];
    double& speed = sides.open_sides()[k].speed;
    if (open[k].is_given && gross[surface] > 0)
      speed -= outward(open[k].face) * std::abs(speed) * (inflow_of(surface) - net[surface]) /
               gross[surface];
  }
  Projector(device, domain.setup().precision).project(sides);
  return sides;
}

}  // namespace advecta::internal
