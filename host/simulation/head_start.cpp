#include "simulation/head_start.hpp"

#include <cmath>

#include "core/layers.hpp"
#include "core/policy.hpp"
#include "geometry/flood.hpp"
#include "linear/poisson.hpp"

namespace advecta::internal {
namespace {

/// A value for each stored cell.
struct CellArray {
  explicit CellArray(const Grid& grid) : field(Field::stored_like(grid, 1, Precision::float64)) {}
  explicit CellArray(Field values) : field(std::move(values)) {}

  double& operator[](const Cell& cell) { return field.as<double>()[field.numbering().of(cell)]; }
  double operator[](const Cell& cell) const {
    return field.as<double>()[field.numbering().of(cell)];
  }

  Field field;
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
CellArray potential(ArrayDevice& device, const Grid& grid, const Vector<bool>& periodic,
                    const HeldSides& held, const CellArray* w, const Vector<double>& push) {
  const auto of_cell = [&](const Cell& cell) { return w != nullptr ? (*w)[cell] : 1; };
  CellArray ground(grid);
  CellArray inflow(grid);
  for (const auto& [cell, face, level] : held.sides) {
    ground[cell] += 2 * of_cell(cell);
    inflow[cell] += 2 * of_cell(cell) * (level - held.middle() + (0.5 - face % 2) * push[face / 2]);
  }
  const Region region = grid.region(periodic);
  const auto equation = [&](const Cell& cell) {
    CellEquation own = laplacian(static_cast<float>(ground[cell]));
    for (int face = 0; face < 2 * grid.dimensions; ++face) {
      Cell next = cell;
      own.sides[face].diffusion = region.walk(next, face / 2, outward(face))
                                      ? static_cast<float>(of_cell(cell) + of_cell(next)) / 2
                                      : 0;
    }
    return own;
  };
  if (push != Vector<double>{}) {
    for_own_fluid(grid, [&](const Cell& cell, Index) {
      const CellEquation own = equation(cell);
      for (int face = 0; face < 2 * grid.dimensions; ++face)
        inflow[cell] -= outward(face) * push[face / 2] * own.sides[face].diffusion;
    });
  }
  Poisson poisson(device, grid, periodic, equation);
  ground.field = {};
  return CellArray(
      poisson.solve(std::move(inflow.field), {.share = 1e-4, .most_iterations = 30}).values);
}

/// −∇²w = 1, with w = 0 at the walls. In a straight pore of any shape, the flow is w · force /
/// viscosity.
CellArray local_permeability(ArrayDevice& device, const Grid& grid, const Boundaries& boundaries) {
  CellArray values(grid);
  for_each_side(grid, boundaries, [&](const BoundarySide& side) {
    values[side.cell] += side.condition->has_friction() ? 2 : 0;
  });
  // A trace of ground keeps the equation solvable in a pocket with no such wall.
  Poisson poisson(device, grid, boundaries.periodic(), [&](const Cell& cell) {
    return laplacian(static_cast<float>(values[cell] + 1e-6));
  });
  values.field.rescale(0, 1);
  values.field =
      poisson.solve(std::move(values.field), {.share = 0.05, .most_iterations = 10}).values;
  for (double& w : values.field.as<double>()) w = std::max(w, 1.0 / 12);  // that of a lone cell
  return values;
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

/// value ← change(cell, value) in the rank's own fluid cells.
template <class Change>
void update_fluid(const Grid& grid, Field& field, Change change) {
  for_own_fluid(grid, [&](const Cell& cell, Index n) { field.set(n, change(cell, field[n])); });
  field.fill_ghosts(grid);
}

}  // namespace

void give_head_start(const Plan& plan, ArrayDevice& device, Field& density, Field& velocity) {
  const Grid& grid = plan.grid();
  const Units& units = plan.units;
  const FlowCase& flow = plan.setup().flow.value();
  const CellArray w = local_permeability(device, grid, flow.boundaries);
  const HeldSides held(grid, flow.boundaries);
  const Vector<double> push = scaled(flow.force, units.density * grid.spacing);
  const CellArray pressure = potential(device, grid, flow.boundaries.periodic(), held, &w, push);
  const double stiffness =
      units.density * plan.parts[0].choice.scheme.sound_speed_square() * std::pow(units.speed(), 2);
  // Where no side holds the pressure, the fluid keeps its mass.
  const auto is_held = [&](const Cell& cell) {
    return held.reached[dense_index(grid.cells, cell)] != 0;
  };
  const auto enclosed = sum_over_fluid<Sums<2>>(grid, [&](Sums<2>& sum, const Cell& cell, Index) {
    if (!is_held(cell)) sum = sum + Sums<2>{{pressure[cell], 1}};
  });
  update_fluid(grid, density, [&](const Cell& cell, double given) {
    return is_held(cell) ? (held.middle() + pressure[cell]) / stiffness
                         : given + (pressure[cell] - enclosed[0] / enclosed[1]) / stiffness;
  });

  const double to_lattice = grid.spacing / (flow.transport * units.density * units.speed());
  add_darcy_flow(grid.region(flow.boundaries.periodic()), grid.own_rows(), held, w, pressure, push,
                 policy::winding_share * to_lattice, velocity);
  velocity.fill_ghosts(grid);
}

void give_head_start(const Plan& plan, ArrayDevice& device, int part, Field& values) {
  const Grid& grid = plan.grid();
  const Boundaries& boundaries = plan.domain_of(part).boundaries;
  const HeldSides held(grid, boundaries);
  if (held.levels.empty()) return;
  const CellArray p = potential(device, grid, boundaries.periodic(), held, nullptr, {});
  const double background = plan.parts[part].form.background;
  update_fluid(grid, values, [&](const Cell& cell, double given) {
    if (held.reached[dense_index(grid.cells, cell)] == 0) return given;
    return std::clamp(held.middle() + p[cell], held.levels.least, held.levels.most) - background;
  });
}

}  // namespace advecta::internal
