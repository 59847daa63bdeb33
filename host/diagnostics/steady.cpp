#include "diagnostics/steady.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace advecta::internal {
namespace {

double relative_change(const Field& before, const Field& after, const Grid& grid) {
  const Sums<2> squares = sum_over_cells<Sums<2>>(grid, [&](Sums<2>& sum, const Cell&, Index n) {
    for (Index i = n * after.components(); i < (n + 1) * after.components(); ++i) {
      sum[0] += std::pow(after[i] - before[i], 2);
      sum[1] += after[i] * after[i];
    }
  });
  return squares[0] == 0 ? 0 : std::sqrt(squares[0] / squares[1]);
}

/// Two opposite faces that hold different amounts.
struct Drop {
  int axis = 0;
  double amount = 0;  ///< on the lower face, less that on the upper
};

/// The drop across the box, if two faces hold a value or a pressure and all else is closed.
std::optional<Drop> find_drop(const Boundaries& boundaries) {
  const auto is_open = [](const Condition& c) { return c.passage() != Passage::closed; };
  int open = 0;
  for (int surface = 0; surface < std::ssize(surface_names); ++surface)
    open += boundaries.any_on(surface, is_open) ? 1 : 0;
  for (int axis = 0; axis < 3; ++axis) {
    const std::optional<double> low = boundaries.uniform_level(2 * axis);
    const std::optional<double> high = boundaries.uniform_level(2 * axis + 1);
    if (low && high && *low != *high && open == 2) return Drop{axis, *low - *high};
  }
  return std::nullopt;
}

/// The mean of what enters through the lower face and leaves through the upper, per unit area.
double flux_density(const Grid& grid, const PartRecord& record, int axis) {
  const auto flux = [&](int face) { return record[fmt::format("flux.{}", surface_names[face])]; };
  const double volume = static_cast<double>(cell_count(grid.whole())) * grid.cell_volume();
  return (flux(2 * axis) - flux(2 * axis + 1)) / 2 * grid.length(axis) / volume;
}

Record scalar_properties(const Plan& plan, const ScalarCase& scalar, const PartRecord& record) {
  const std::optional<Drop> drop = find_drop(scalar.boundaries);
  if (!drop || !scalar.velocity.is_at_rest() || scalar.source.constant() != 0.0 ||
      scalar.decay != 0)
    return {};
  const Grid& grid = plan.setup.grid;
  const double effective =
      flux_density(grid, record, drop->axis) * grid.length(drop->axis) / drop->amount;
  return {{"effective_diffusivity", effective},
          {"relative_diffusivity", effective / scalar.transport},
          {"tortuosity", plan.porosity() * scalar.transport / effective}};
}

/// Darcy's law: the flow through a unit area of the whole box is permeability · push / viscosity.
Record flow_properties(const Plan& plan, const FlowCase& flow, const PartRecord& record) {
  const Grid& grid = plan.setup.grid;
  const auto has = [&](auto trait) { return flow.boundaries.any_condition(trait); };
  if (flow.buoyancy || !has(&Condition::has_friction) || has(&Condition::velocity)) return {};
  if (const std::optional<Drop> drop = find_drop(flow.boundaries)) {
    const double push =
        drop->amount / grid.length(drop->axis) + plan.units.density * flow.force[drop->axis];
    return {{"permeability", flow.transport * flux_density(grid, record, drop->axis) / push}};
  }
  if (flow.force == Vector<double>{} || has(&Condition::level)) return {};
  double along = 0;
  for (int a = 0; a < grid.dimensions; ++a)
    along += flow.force[a] * record[fmt::format("mean_velocity_{}", "xyz"[a])];
  return {{"permeability", flow.transport * plan.porosity() * along / dot(flow.force, flow.force)}};
}

}  // namespace

SteadyWatch::SteadyWatch(Simulation& simulation, double tolerance) : simulation_(simulation) {
  const Plan& plan = simulation.plan();
  state_.tolerance = tolerance;
  state_.last_look = simulation.step();
  state_.window = 2 * std::max<Index>(100, std::ranges::max(plan.setup.grid.whole()) / 2);
  state_.rates.resize(plan.parts.size());
  for (int part = 0; part < std::ssize(plan.parts); ++part) fields_.push_back(watched_field(part));
}

SteadyWatch::SteadyWatch(Simulation& simulation, double tolerance, State state,
                         std::vector<Field> fields)
    : simulation_(simulation), state_(std::move(state)), fields_(std::move(fields)) {
  if (std::exchange(state_.tolerance, tolerance) != tolerance) state_.passes = 0;
}

Field SteadyWatch::watched_field(int part) {
  const bool is_flow = simulation_.plan().parts[part].is_flow();
  return simulation_.solver().observe(part, is_flow ? Observable::velocity : Observable::value);
}

void SteadyWatch::look() {
  const double rounding = simulation_.plan().setup.precision == Precision::float32 ? 1e-6 : 1e-14;
  bool steady = true;
  for (int part = 0; part < std::ssize(fields_); ++part) {
    Field field = watched_field(part);
    const double change = relative_change(fields_[part], field, simulation_.plan().setup.grid);
    const double rate = change / static_cast<double>(state_.window);
    const double ratio = rate / state_.rates[part];
    const bool converged =
        ratio < 1 && change * std::max(1.0, ratio / (1 - ratio)) <= state_.tolerance;
    // Changes at the level of rounding go on for ever.
    steady = steady && (converged || change < rounding);
    fields_[part] = std::move(field);
    state_.rates[part] = rate;
  }
  state_.passes = steady ? state_.passes + 1 : 0;
  state_.last_look += state_.window;
  state_.window = std::max(state_.window, state_.last_look / 20 * 2);
}

void advance_to_end(Simulation& simulation, DivergenceWatch& divergence) {
  const Plan& plan = simulation.plan();
  if (plan.setup.time.until_steady) {
    for (SteadyWatch watch(simulation, *plan.setup.time.until_steady);
         watch.next_look() <= plan.steps;) {
      divergence.advance_to(watch.next_look());
      watch.look();
      if (watch.is_steady()) return;
    }
  }
  divergence.advance_to(plan.steps);
  divergence.look();
}

Record medium_properties(const Plan& plan, int part, const PartRecord& record) {
  const ScalarCase* scalar = plan.scalar_of_part(part);
  return scalar != nullptr ? scalar_properties(plan, *scalar, record)
                           : flow_properties(plan, plan.setup.flow.value(), record);
}

}  // namespace advecta::internal
