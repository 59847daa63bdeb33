#include "simulation/initial_fields.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <cmath>

#include "advecta/error.hpp"
#include "plan/case_survey.hpp"
#include "velocity/projection.hpp"

namespace advecta::internal {

Field with_offset(Field field, double offset, const Grid& grid) {
  if (offset == 0) return field;
  Field sum = field.alike(1, Precision::float64);
  update_values(sum, [&](Index n, double) {
    return !sum.is_sparse() && grid.is_solid(n) ? 0 : field[n] + offset;
  });
  return sum;
}

Field initial_values(const Plan& plan, int part) {
  const double background = plan.parts[part].form.background;
  const Grid& grid = plan.setup.grid_of(part);
  return with_offset(initial_scalar(*plan.scalar_of_part(part), grid,
                                    background != 0 ? Precision::float64 : plan.setup.precision),
                     -background, grid);
}

void fit_to_inlets(const Plan& plan, const FlowCase& flow, Field& velocity) {
  const Grid& grid = plan.setup.grid;
  // To a fluid at rest, only the boundaries with a given pressure are open.
  const auto rest = [](const BoundarySide&, double) { return Vector<double>{}; };
  const Passages passages(grid, flow.boundaries,
                          {grid, flow.boundaries, rest, std::array{0.0}, {}});
  SideVelocity sides = Velocity(flow.velocity, Velocity::Source::formula).on_sides(passages, 0);
  for_each_side(grid, flow.boundaries, [&](const BoundarySide& side) {
    const int axis = side.face / 2;
    if (const VectorProfile* given = side.condition->velocity()) {
      sides.on[axis]
              [sides.box.index(side.cell) - (side.face % 2 == 0 ? sides.box.stride(axis) : 0)] =
          (*given)[axis](side.position, 0);
    }
  });
  Projector(passages, plan.setup.precision).project(sides);

  // The vortices have no divergence, and stay as they are.
  update_values(velocity, [&](Index i, double u) {
    const auto axis = static_cast<int>(i % 3);
    if (axis >= grid.dimensions || grid.is_solid(i / 3) || !grid.own_cells().contains(i / 3))
      return u;
    const Cell cell = cell_at(grid.cells, i / 3);
    const Index n = sides.box.index(cell);
    const double fitted = (sides.on[axis][n] + sides.on[axis][n - sides.box.stride(axis)]) / 2;
    return u + (fitted - flow.velocity[axis](grid.centre(cell), 0)) / plan.units.speed();
  });
  velocity.visit([&](auto values) { fill_ghosts(grid, values); });
}

Field initial_density(const Plan& plan, const FlowCase& flow) {
  const Grid& grid = plan.setup.grid;
  const Units& units = plan.units;
  const double sound_square =
      plan.parts[0].choice.scheme.sound_speed_square() * std::pow(units.speed(), 2);
  std::vector<VortexOnGrid> vortices;
  for (const Vortex& vortex : flow.vortices) vortices.emplace_back(vortex, grid);

  Field field = Field::stored_like(grid, 1, plan.setup.precision);
  parallel_for(
      row_count(grid.cells), [&, density = flow.density, pressure = flow.pressure,
                              values = std::vector<double>(grid.cells[0])](Index row) mutable {
        for (Cell cell = first_cell_of_row(grid.cells, row); cell[0] < grid.cells[0]; ++cell[0]) {
          values[cell[0]] = 0;
          if (grid.is_solid(dense_index(grid.cells, cell))) continue;
          const Vector<double> position = grid.centre(cell);
          double swirl = 0;
          for (const VortexOnGrid& vortex : vortices) swirl += vortex.kinematic_pressure(cell);
          const double base =
              (density(position, 0) + pressure(position, 0) / sound_square) / units.density;
          if (!(base > 0)) {
            throw InputError(
                fmt::format("flow.initial: density and pressure leave no positive density "
                            "at ({:g})",
                            fmt::join(position, ", ")));
          }
          values[cell[0]] = base * std::exp(swirl / sound_square) - 1;
        }
        field.write_row(row, 0, values);
      });
  return field;
}

}  // namespace advecta::internal
