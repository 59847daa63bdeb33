#include "plan/driven_speed.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "core/layers.hpp"
#include "plan/survey_times.hpp"
#include "plan/value_survey.hpp"

namespace advecta::internal {
namespace {

/// The values or pressures that the surfaces hold in the course of a run.
ValueRange held_levels(const Grid& grid, const Boundaries& boundaries, double duration) {
  ValueRange levels;
  if (!boundaries.any_condition(&Condition::level)) return levels;
  const std::vector<double> times = survey_times(boundaries, grid, duration);
  for_each_side(
      grid, boundaries,
      [&](const BoundarySide& side) {
        const Profile* level = side.condition->level();
        if (level == nullptr) return;
        for (const double time : times) levels.include((*level)(side.position, time));
      },
      &Condition::level);
  return grid.ranks().sum(levels);
}

/// The largest |scalar − reference| that the case gives.
double buoyant_excess(const Domain& domain, const BuoyancyCase& buoyancy, double duration) {
  const ScalarCase& scalar = domain.setup().scalars[buoyancy.scalar];
  const Grid& grid = domain.grid;
  const ValueRange given =
      range_of(initial_scalar(scalar, domain.of(scalar).grid, Precision::float64), grid) +
      held_levels(grid, scalar.boundaries, duration);
  return std::max(given.most - buoyancy.reference, buoyancy.reference - given.least);
}

/// The largest size of each component.
Vector<double> peak_force(const FlowCase& flow, const Grid& grid, double duration) {
  if (!flow.varying_force) return flow.force;
  Vector<double> peak{};
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    const Profile& force = (*flow.varying_force)[axis];
    for (const double time : survey_times(force, grid, duration)) {
      const ValueRange range =
          force.varies_in_space() ? range_of(sample(force, grid, time, 1, Precision::float64), grid)
                                  : ValueRange::of(force({}, time));
      peak[axis] = std::max({peak[axis], -range.least, range.most});
    }
  }
  return peak;
}

/// At most this permeability along the axis that the flow is driven along, from the layers across
/// it. No cell counts as more open than a channel of the given width.
double permeability_of_layers(const Domain& domain, const Vector<double>& force, double width) {
  const Grid& grid = domain.grid;
  const PartDomain& flow = domain.parts.front();
  const int axis = flow.boundaries.through_axis().value_or(static_cast<int>(
      std::ranges::max_element(force, {}, [](double f) { return std::abs(f); }) - force.begin()));
  const auto layers = static_cast<std::size_t>(grid.whole()[axis]);
  std::vector<double> sums(2 * layers);
  const Range own = grid.own_rows().times(grid.cells[0]);
  for (Index n = own.first; n < own.end; ++n) {
    if (grid.is_solid(n)) continue;
    const std::size_t layer = grid.in_domain(axis, cell_at(grid.cells, n)[axis]);
    sums[2 * layer] +=
        1 / ((*flow.drag)[grid.number_of(n)] / (grid.spacing * grid.spacing) + 8 / (width * width));
    ++sums[2 * layer + 1];
  }
  const std::vector<double> all = grid.ranks().gather(std::span<const double>(sums));
  for (std::size_t n = 0; n < all.size(); ++n)
    sums[n % sums.size()] = all[n] + (n < sums.size() ? 0 : sums[n % sums.size()]);
  double resistance = 0;
  for (std::size_t layer = 0; layer < layers; ++layer)
    resistance += sums[2 * layer] > 0 ? sums[2 * layer + 1] / sums[2 * layer] : 0;
  // Rounded, so that it does not depend on the number of ranks.
  return static_cast<float>(static_cast<double>(layers) / resistance);
}

}  // namespace

double channel_width(const PartDomain& flow) {
  const Grid& grid = flow.grid;
  const Boundaries& boundaries = flow.boundaries;
  double sides = 0;
  for_each_side(
      grid, boundaries,
      [&](const BoundarySide& side) { sides += side.condition->has_friction() ? 1 : 0; },
      &Condition::has_friction);
  sides = grid.ranks().sum(sides);
  const double width = sides > 0
                           ? 2 * static_cast<double>(grid.fluid_cells()) * grid.spacing / sides
                           : std::numeric_limits<double>::infinity();
  if (!flow.drag) return width;
  const double of_pores = std::sqrt(8 / range_of(*flow.drag, grid).least);
  return std::min(width, grid.spacing * std::min<double>(of_pores, std::ranges::max(grid.whole())));
}

double top_boundary_speed(const Domain& domain, double duration) {
  double speed = 0;
  const Boundaries& boundaries = domain.parts.front().boundaries;
  if (!boundaries.any_condition(&Condition::velocity)) return speed;
  const std::vector<double> times = survey_times(boundaries, domain.grid, duration);
  for_each_side(
      domain.grid, boundaries,
      [&](const BoundarySide& side) {
        const VectorProfile* u = side.condition->velocity();
        if (u == nullptr) return;
        const Vector<double>& at = side.position;
        for (const double t : times)
          speed = std::max(speed, std::hypot((*u)[0](at, t), (*u)[1](at, t), (*u)[2](at, t)));
      },
      &Condition::velocity);
  return domain.grid.ranks().max(speed);
}

double estimate_driven_speed(const Domain& domain, const CaseSurvey& survey, double duration) {
  const FlowCase& flow = domain.setup().flow.value();
  const Grid& grid = domain.grid;
  const double size = std::ranges::max(grid.whole()) * grid.spacing;
  // How long a push acts before friction balances it. Pores of all sizes let the widest run fast.
  double width = survey.channel_width * (grid.solid ? 2 : 1);
  // Without any wall, a face with a given velocity still holds the fluid back.
  if (std::isinf(width) && flow.boundaries.any_condition(&Condition::velocity)) width = 2 * size;
  const Vector<double> force = peak_force(flow, grid, duration);
  const double lasting = std::min(
      duration,
      (flow.permeability ? permeability_of_layers(domain, force, width) : width * width / 8) /
          flow.transport);
  double speed = std::sqrt(dot(force, force)) * lasting;

  const ValueRange pressures = held_levels(grid, flow.boundaries, duration);
  speed += std::max(0.0, pressures.most - pressures.least) / survey.mean_density / size * lasting;
  if (flow.buoyancy) {
    const Vector<double>& g = flow.buoyancy->acceleration;
    const double push = std::sqrt(dot(g, g)) * buoyant_excess(domain, *flow.buoyancy, duration);
    speed += std::min(push * lasting, std::sqrt(push * size) / 2);
  }
  return speed;
}

double least_sound_speed(const Domain& domain, const CaseSurvey& survey, bool fits_inlets) {
  const InletSurvey& inlets = survey.inlets;
  const double duration = survey.duration;
  const FlowCase& flow = domain.setup().flow.value();
  const Grid& grid = domain.grid;
  const bool is_transient = !domain.setup().time.until_steady;

  // The largest pressure over the density, which changes the density by that over c².
  ValueRange given = held_levels(grid, flow.boundaries, duration) +
                     ValueRange::of(flow.pressure.constant().value_or(0));
  if (!flow.pressure.constant())
    given = given + range_of(sample(flow.pressure, grid, 0, 1, Precision::float32), grid);
  double pressure = std::max(-given.least, given.most) / survey.mean_density;
  const Vector<double> force = peak_force(flow, grid, duration);
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    if (!flow.boundaries.periodic()[axis])
      pressure += std::abs(force[axis]) * grid.length(axis) / 2;
  }
  if (inlets.top_speed > 0) {
    // Poiseuille's law for a slit, the inertia of the whole column, and Bernoulli's.
    const double width = survey.channel_width;
    // Friction that sets in suddenly makes the pressure surge to twice its final value.
    const double surge = is_transient && inlets.jump > 0 ? 2 : 1;
    pressure += inlets.length * (surge * 12 * flow.transport * inlets.mean_speed / (width * width) +
                                 (is_transient ? inlets.acceleration : 0)) +
                inlets.top_speed * inlets.top_speed;
    if (flow.permeability)
      pressure += surge * inlets.length * flow.transport * inlets.mean_speed /
                  permeability_of_layers(domain, force, width);
  }
  constexpr double aim = 0.015;
  const double speed = std::sqrt(pressure / aim);
  if (!is_transient || inlets.top_speed == 0) return speed;

  // A sudden start sends a wave of u / c. And a column follows a pulse of angular frequency ω as a
  // rigid one does, to 1%, if ω · length / c is at most 0.15.
  const double hammer = fits_inlets ? 0 : inlets.jump / aim;
  const double rigid = inlets.acceleration / inlets.top_speed * inlets.length / 0.15;
  return std::max({speed, hammer, std::min(rigid, 200 * inlets.top_speed)});
}

}  // namespace advecta::internal
