#include "simulation/initial_fields.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <cmath>
#include "core/disturbance.hpp"
#include "core/policy.hpp"

#include "advecta/error.hpp"
#include "medium/projection.hpp"
#include "plan/case_survey.hpp"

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
  const Grid& grid = plan.domain_of(part).grid;
  const ScalarCase& scalar = *plan.scalar_of_part(part);
  Field values =
      initial_scalar(scalar, grid, background != 0 ? Precision::float64 : plan.setup().precision);
  if (scalar.is_on_walls) {
    const Field& areas = plan.domain_of(part).materials->capacity;
    update_values(values, [&](Index n, double value) {
      return areas[n] > MaterialCells::no_wall ? value : 0;
    });
  }
  return with_offset(std::move(values), -background, grid);
}

void fit_to_inlets(const Plan& plan, ArrayDevice& device, Field& velocity) {
  const Grid& grid = plan.grid();
  const Boundaries& boundaries = plan.domain_of(0).boundaries;
  const Velocity initial(plan.setup().flow.value().velocity, Velocity::Source::formula);
  // To a fluid at rest, only the boundaries with a given pressure are open.
  const auto rest = [](const BoundarySide&, double) { return Vector<double>{}; };
  const Openings outlets(grid, boundaries, rest, std::array{0.0}, {});
  std::vector<OpenSide> open;
  for_each_side(
      grid, boundaries,
      [&](const BoundarySide& side) {
        if (const VectorProfile* given = side.condition->velocity()) {
          open.push_back({side.cell, side.face, (*given)[side.face / 2](side.position, 0), true});
        } else if (outlets.at(side.surface, *side.condition).is_open()) {
          open.push_back({side.cell, side.face});
        }
      },
      &Condition::may_be_crossed);
  SideVelocity sides(grid, boundaries.periodic(), open);
  sample_sides(initial, 0, sides);
  for (std::size_t k = 0; k < open.size(); ++k) {
    if (open[k].is_given) sides.open_sides()[k] = open[k];
  }
  Projector(device, plan.setup().precision).project(sides);
  // The vortices have no divergence, and stay as they are.
  for_own_fluid(grid, [&](const Cell& cell, Index n) {
    const std::array<double, 6> speeds = sides.around(cell, n);
    for (int axis = 0; axis < grid.dimensions; ++axis) {
      const double added = (speeds[2 * axis] + speeds[2 * axis + 1]) / 2 -
                           initial.profile()[axis](grid.centre(cell), 0);
      velocity.set(3 * n + axis, velocity[3 * n + axis] + added / plan.units.speed());
    }
  });
  velocity.fill_ghosts(grid);
}

void disturb(const Plan& plan, Field& velocity) {
  const Grid& grid = plan.grid();
  // The estimate of the top speed may be far too high.
  const Regime& regime = plan.parts.front().regime;
  const double width = plan.channel_width / grid.spacing;
  const double speed =
      policy::disturbance_share *
      std::min(regime.top_speed(), policy::stable_reynolds * regime.transport / width);
  for_own_fluid(grid, [&](const Cell& cell, Index n) {
    const Vector<double> u = disturbance(grid, cell, width);
    for (int axis = 0; axis < 3; ++axis)
      velocity.set(3 * n + axis, velocity[3 * n + axis] + speed * u[axis]);
  });
  velocity.fill_ghosts(grid);
}

Field initial_density(const Plan& plan, const FlowCase& flow) {
  const Grid& grid = plan.grid();
  const Units& units = plan.units;
  const double sound_square =
      plan.parts[0].choice.scheme.sound_speed_square() * std::pow(units.speed(), 2);
  std::vector<VortexOnGrid> vortices;
  for (const Vortex& vortex : flow.vortices) vortices.emplace_back(vortex, grid);

  Field field = Field::stored_like(grid, 1, plan.setup().precision);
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
          values[cell[0]] = (swirl == 0 ? base : base * std::exp(swirl / sound_square)) - 1;
        }
        field.write_row(row, 0, values);
      });
  return field;
}

}  // namespace advecta::internal
