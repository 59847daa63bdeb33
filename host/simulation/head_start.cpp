#include "simulation/head_start.hpp"

#include <cmath>

#include "core/layers.hpp"
#include "geometry/flood.hpp"
#include "velocity/poisson.hpp"

namespace advecta::internal {
namespace {

/// Pores that wind and narrow carry about this share of what straight ones would.
constexpr double winding_share = 0.6;

/// A value for each stored cell.
class CellArray {
 public:
  explicit CellArray(const Grid& grid)
      : field_(Field::stored_like(grid, 1, Precision::float32)), numbers_(grid.numbering()) {}
  /// From a value for each node of `Poisson`.
  CellArray(const Grid& grid, std::span<const double> at_nodes) : CellArray(grid) {
    for_each_node(grid, [&](const Cell& cell, int node) {
      (*this)[cell] = static_cast<float>(at_nodes[node]);
    });
    field_.fill_ghosts(grid);
  }

  float& operator[](const Cell& cell) { return field_.as<float>()[numbers_.of(cell)]; }
  float operator[](const Cell& cell) const { return field_.as<float>()[numbers_.of(cell)]; }

 private:
  Field field_;
  Numbering numbers_;
};

/// The sides that hold a value or a pressure.
struct HeldSides {
  struct Side {
    Cell cell;
    int face;
    double level;
  };
  std::vector<Side> sides;
  ValueRange levels;
  std::vector<std::uint8_t> reached;  ///< one for each cell that is joined to any of them

  HeldSides(const Grid& grid, const Boundaries& boundaries) : reached(cell_count(grid.cells)) {
    for_each_side(
        grid, boundaries,
        [&](const BoundarySide& side) {
          const Profile* level = side.condition->level();
          if (level == nullptr) return;
          levels.include(
              sides.emplace_back(Side{side.cell, side.face, (*level)(side.position, 0)}).level);
          reached[dense_index(grid.cells, side.cell)] = 1;
        },
        &Condition::level);
    levels = grid.ranks().sum(levels);
    flood(grid, boundaries.periodic(), reached);
  }

  /// Potentials are measured from it, which keeps their digits.
  double middle() const { return levels.empty() ? 0 : (levels.least + levels.most) / 2; }
};

/// ∇·(w (∇p − push)) = 0, with p = level − middle on the held sides. `push` is the rise of p from
/// cell to cell that drives nothing.
std::vector<double> potential(const Grid& grid, const Vector<bool>& periodic, const HeldSides& held,
                              const CellArray* w, const Vector<double>& push) {
  const auto of_cell = [&](const Cell& cell) { return w != nullptr ? (*w)[cell] : 1; };
  const auto between = [&](const Cell& a, const Cell& b) { return (of_cell(a) + of_cell(b)) / 2; };
  const Numbering numbers = grid.numbering();
  CellArray ground(grid);
  std::vector<double> inflow(grid.stored_cells());
  for (const auto& [cell, face, level] : held.sides) {
    ground[cell] += 2 * of_cell(cell);
    inflow[numbers.of(cell)] +=
        2 * of_cell(cell) * (level - held.middle() + (0.5 - face % 2) * push[face / 2]);
  }
  const Region region = grid.region(periodic);
  Index nodes = 0;
  for_each_node(grid, [&](const Cell& cell, int) {
    double sum = inflow[numbers.of(cell)];
    for (int face = 0; face < 2 * grid.dimensions; ++face) {
      const int step = face % 2 == 0 ? -1 : 1;
      if (Cell next = cell; push[face / 2] != 0 && region.walk(next, face / 2, step))
        sum -= step * push[face / 2] * between(cell, next);
    }
    inflow[nodes++] = sum;
  });
  inflow.resize(nodes);
  return Poisson(
             grid, periodic, [&](const Cell& cell) { return ground[cell]; }, between)
      .estimate(std::move(inflow), 1e-4, 30);
}

/// −∇²w = 1, with w = 0 at the walls. In a straight pore of any shape, the flow is w · force /
/// viscosity.
CellArray local_permeability(const Grid& grid, const Boundaries& boundaries) {
  CellArray ground(grid);
  for_each_side(grid, boundaries, [&](const BoundarySide& side) {
    ground[side.cell] += side.condition->has_friction() ? 2 : 0;
  });
  Index nodes = 0;
  for_each_node(grid, [&](const Cell&, int) { ++nodes; });
  // A trace of ground keeps the equation solvable in a pocket with no such wall.
  std::vector<double> w = Poisson(grid, boundaries.periodic(), [&](const Cell& cell) {
                            return ground[cell] + 1e-6F;
                          }).estimate(std::vector<double>(nodes, 1), 0.05, 10);
  for (double& value : w) value = std::max(value, 1.0 / 12);  // that of a lone cell
  return {grid, w};
}

/// Adds `factor · w (push − ∇p)`, as the mean over each cell's two sides.
void add_darcy_flow(const Region& region, Range rows, const HeldSides& held, const CellArray& w,
                    const CellArray& p, const Vector<double>& push, double factor,
                    Field& velocity) {
  const Numbering numbers = velocity.numbering();
  velocity.visit([&]<class Real>(std::span<Real> u) {
    const auto add = [&](Index n, int face, double conductance, double rise_outwards) {
      const double slope = face % 2 == 0 ? -rise_outwards : rise_outwards;
      u[3 * n + face / 2] += static_cast<Real>(factor * conductance * (push[face / 2] - slope) / 2);
    };
    for_stored_cells(numbers, rows, [&](const Cell& cell, Index n) {
      for (int face = 0; face < 6 && !region.is_solid(cell); ++face) {
        if (Cell next = cell; region.walk(next, face / 2, face % 2 == 0 ? -1 : 1))
          add(n, face, (w[cell] + w[next]) / 2, double{p[next]} - p[cell]);
      }
    });
    for (const auto& [cell, face, level] : held.sides)
      add(numbers.of(cell), face, w[cell], 2 * (level - held.middle() - p[cell]));
  });
}

/// value ← change(cell, node, value) in the rank's own fluid cells.
template <class Change>
void update_nodes(const Grid& grid, Field& field, Change change) {
  const Numbering numbers = field.numbering();
  field.visit([&]<class Real>(std::span<Real> values) {
    for_each_node(grid, [&](const Cell& cell, int node) {
      Real& value = values[numbers.of(cell)];
      value = static_cast<Real>(change(cell, node, value));
    });
  });
  field.fill_ghosts(grid);
}

}  // namespace

void give_head_start(const Plan& plan, Field& density, Field& velocity) {
  const Grid& grid = plan.setup.grid;
  const Units& units = plan.units;
  const FlowCase& flow = plan.setup.flow.value();
  const CellArray w = local_permeability(grid, flow.boundaries);
  const HeldSides held(grid, flow.boundaries);
  const Vector<double> push = scaled(flow.force, units.density * grid.spacing);
  const std::vector<double> pressure = potential(grid, flow.boundaries.periodic(), held, &w, push);
  const double stiffness =
      units.density * plan.parts[0].choice.scheme.sound_speed_square() * std::pow(units.speed(), 2);
  // Where no side holds the pressure, the fluid keeps its mass.
  const auto is_held = [&](const Cell& cell) {
    return held.reached[dense_index(grid.cells, cell)] != 0;
  };
  Sums<2> enclosed{};
  for_each_node(grid, [&](const Cell& cell, int node) {
    if (!is_held(cell)) enclosed = enclosed + Sums<2>{{pressure[node], 1}};
  });
  enclosed = grid.ranks().sum(enclosed);
  update_nodes(grid, density, [&](const Cell& cell, int node, double given) {
    return is_held(cell) ? (held.middle() + pressure[node]) / stiffness
                         : given + (pressure[node] - enclosed[0] / enclosed[1]) / stiffness;
  });

  const double to_lattice = grid.spacing / (flow.transport * units.density * units.speed());
  add_darcy_flow(grid.region(flow.boundaries.periodic()), grid.own_rows(), held, w,
                 {grid, pressure}, push, winding_share * to_lattice, velocity);
  velocity.fill_ghosts(grid);
}

void give_head_start(const Plan& plan, int part, Field& values) {
  const Grid& grid = plan.setup.grid;
  const Boundaries& boundaries = plan.setup.part(part).boundaries;
  const HeldSides held(grid, boundaries);
  if (held.levels.empty()) return;
  const std::vector<double> p = potential(grid, boundaries.periodic(), held, nullptr, {});
  const double background = plan.parts[part].form.background;
  update_nodes(grid, values, [&](const Cell& cell, int node, double given) {
    if (held.reached[dense_index(grid.cells, cell)] == 0) return given;
    return std::clamp(held.middle() + p[node], held.levels.least, held.levels.most) - background;
  });
}

}  // namespace advecta::internal
