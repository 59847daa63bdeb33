#include "plan/driven_speed.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/layers.hpp"
#include "plan/case_survey.hpp"

namespace advecta::internal {
namespace {

/// Calls `visit(condition, position, time)` on the sides of the rank's own fluid cells that lie in
/// a surface with a condition of this type.
template <class Visit>
void for_each_side(const Grid& grid, const Boundaries& boundaries, Condition::Type type,
                   double duration, Visit visit) {
  if (!boundaries.any_condition([&](const Condition& c) { return c.type == type; })) return;
  const Region region = grid.region(boundaries.periodic());
  const std::vector<double> times = survey_times(boundaries.is_unsteady(), duration);
  for (Index n = grid.own_cells().first; n < grid.own_cells().end; ++n) {
    const Cell cell = cell_at(grid.cells, n);
    for (int face = 0; face < 2 * grid.dimensions && !grid.is_solid(n); ++face) {
      const int step = face % 2 == 0 ? -1 : 1;
      if (Cell next = cell; region.walk(next, face / 2, step)) continue;
      Vector<double> position = grid.centre(cell);
      position[face / 2] += step * grid.spacing / 2;
      const Condition& condition =
          boundaries.at(region.leaves(cell, face / 2, step) ? face : solid_surface, position);
      if (condition.type != type) continue;
      for (const double time : times) visit(condition, position, time);
    }
  }
}

/// The largest |scalar − reference| that the case gives.
double buoyant_excess(const Case& setup, const BuoyancyCase& buoyancy, double duration) {
  const ScalarCase& scalar = setup.scalars[buoyancy.scalar];
  double excess = 0;
  const auto consider = [&](double value) {
    excess = std::max(excess, std::abs(value - buoyancy.reference));
  };
  const Field field = initial_scalar(scalar, setup.grid, Precision::float32);
  for (Index n = 0; n < field.size(); ++n) {
    if (!setup.grid.is_solid(n)) consider(field[n]);
  }
  for_each_side(setup.grid, scalar.boundaries, Condition::Type::value, duration,
                [&](const Condition& c, const Vector<double>& position, double time) {
                  consider(c.amount(position, time));
                });
  return setup.grid.ranks().max(excess);
}

/// Twice the fluid's volume over the area of its walls, which for a slit is its width. It is
/// infinite without walls.
double channel_width(const Grid& grid, const Boundaries& boundaries) {
  double sides = 0;
  for_each_side(grid, boundaries, Condition::Type::wall, 0,
                [&](const Condition&, const Vector<double>&, double) { ++sides; });
  sides = grid.ranks().sum(sides) /
          static_cast<double>(survey_times(boundaries.is_unsteady(), 0).size());
  return sides > 0 ? 2 * static_cast<double>(grid.fluid_cells()) * grid.spacing / sides
                   : std::numeric_limits<double>::infinity();
}

}  // namespace

double top_boundary_speed(const Case& setup, double duration) {
  double speed = 0;
  for_each_side(setup.grid, setup.part(0).boundaries, Condition::Type::velocity, duration,
                [&](const Condition& c, const Vector<double>& at, double time) {
                  speed =
                      std::max(speed, std::hypot(c.velocity[0](at, time), c.velocity[1](at, time),
                                                 c.velocity[2](at, time)));
                });
  return setup.grid.ranks().max(speed);
}

double estimate_driven_speed(const Case& setup, double density, double duration) {
  const FlowCase& flow = setup.flow.value();
  const Grid& grid = setup.grid;
  const double size = std::ranges::max(grid.whole()) * grid.spacing;
  // How long a push acts before friction balances it. Pores of all sizes let the widest run fast.
  const double width = channel_width(grid, flow.boundaries) * (grid.solid ? 2 : 1);
  const double lasting = std::min(duration, width * width / (8 * flow.transport));
  double speed = std::sqrt(dot(flow.force, flow.force)) * lasting;

  ValueRange pressures;
  for_each_side(grid, flow.boundaries, Condition::Type::pressure, duration,
                [&](const Condition& c, const Vector<double>& at, double time) {
                  pressures.include(c.amount(at, time) / density);
                });
  pressures = grid.ranks().sum(pressures);
  speed += std::max(0.0, pressures.most - pressures.least) / size * lasting;
  if (flow.buoyancy) {
    const Vector<double>& g = flow.buoyancy->acceleration;
    const double push = std::sqrt(dot(g, g)) * buoyant_excess(setup, *flow.buoyancy, duration);
    speed += std::min(push * lasting, std::sqrt(push * size) / 2);
  }
  return speed;
}

}  // namespace advecta::internal
