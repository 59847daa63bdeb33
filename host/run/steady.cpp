#include "run/steady.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace advecta {
namespace {

double relative_change(const Field& before, const Field& after) {
  double change = 0;
  double norm = 0;
  for (Index i = 0; i < after.size(); ++i) {
    change += std::pow(after[i] - before[i], 2);
    norm += after[i] * after[i];
  }
  return change == 0 ? 0 : std::sqrt(change / norm);
}

/// Two opposite faces that hold different amounts.
struct Drop {
  int axis = 0;
  double amount = 0;  ///< on the lower face, less that on the upper
};

/// The drop across the box, if its faces have conditions of `type` and all else is closed.
std::optional<Drop> find_drop(const Boundaries& boundaries, Condition::Type type) {
  const auto is_open = [](const Condition& c) {
    return c.type != Condition::Type::no_flux && c.type != Condition::Type::wall &&
           c.type != Condition::Type::slip;
  };
  for (int axis = 0; axis < 3; ++axis) {
    const std::optional<double> low = boundaries.uniform_amount(2 * axis, type);
    const std::optional<double> high = boundaries.uniform_amount(2 * axis + 1, type);
    const auto open = std::ranges::count_if(
        boundaries.surfaces, [&](const auto& all) { return std::ranges::any_of(all, is_open); });
    if (low && high && *low != *high && open == 2) return Drop{axis, *low - *high};
  }
  return std::nullopt;
}

/// The mean of what enters through the lower face and leaves through the upper, per unit area.
double flux_density(const Grid& grid, const PartRecord& record, int axis) {
  const auto flux = [&](int face) { return record[fmt::format("flux.{}", surface_names[face])]; };
  const double volume = static_cast<double>(cell_count(grid.cells)) * grid.cell_volume();
  return (flux(2 * axis) - flux(2 * axis + 1)) / 2 * grid.length(axis) / volume;
}

Record scalar_properties(const Plan& plan, const ScalarCase& scalar, const PartRecord& record) {
  const std::optional<Drop> drop = find_drop(scalar.boundaries, Condition::Type::value);
  const bool at_rest =
      scalar.carrier == Carrier::uniform && constant_of(scalar.velocity) == Vector<double>{};
  if (!drop || !at_rest || scalar.source.constant() != 0.0 || scalar.decay != 0) return {};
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
  const auto has = [&](Condition::Type type) {
    return flow.boundaries.any_condition([&](const Condition& c) { return c.type == type; });
  };
  if (flow.buoyancy || !has(Condition::Type::wall) || has(Condition::Type::velocity)) return {};
  if (const std::optional<Drop> drop = find_drop(flow.boundaries, Condition::Type::pressure)) {
    const double push =
        drop->amount / grid.length(drop->axis) + plan.units.density * flow.force[drop->axis];
    return {{"permeability", flow.transport * flux_density(grid, record, drop->axis) / push}};
  }
  if (flow.force == Vector<double>{} || has(Condition::Type::pressure)) return {};
  double along = 0;
  for (int a = 0; a < grid.dimensions; ++a)
    along += flow.force[a] * record[fmt::format("mean_velocity_{}", "xyz"[a])];
  return {{"permeability", flow.transport * plan.porosity() * along / dot(flow.force, flow.force)}};
}

}  // namespace

SteadyWatch::SteadyWatch(Simulation& simulation, double tolerance)
    : simulation_(simulation),
      tolerance_(tolerance),
      window_(2 * std::max<Index>(100, std::ranges::max(simulation.plan().setup.grid.cells) / 2)),
      rates_(simulation.plan().parts.size()) {
  for (int part = 0; part < std::ssize(rates_); ++part) fields_.push_back(watched_field(part));
}

Field SteadyWatch::watched_field(int part) {
  const bool is_flow = simulation_.plan().problem.parts[part].is_flow();
  return simulation_.solver().observe(part, is_flow ? Observable::velocity : Observable::value);
}

bool SteadyWatch::is_steady() {
  const double rounding = simulation_.plan().setup.precision == Precision::float32 ? 1e-6 : 1e-14;
  bool steady = true;
  for (int part = 0; part < std::ssize(fields_); ++part) {
    Field field = watched_field(part);
    const double change = relative_change(fields_[part], field);
    const double rate = change / static_cast<double>(window_);
    const double ratio = rate / rates_[part];
    const bool converged = ratio < 1 && change * std::max(1.0, ratio / (1 - ratio)) <= tolerance_;
    // Changes at the level of rounding go on for ever.
    steady = steady && (converged || change < rounding);
    fields_[part] = std::move(field);
    rates_[part] = rate;
  }
  passes_ = steady ? passes_ + 1 : 0;
  last_look_ += window_;
  window_ = std::max(window_, last_look_ / 20 * 2);
  return passes_ >= 2;
}

void advance_to_end(Simulation& simulation) {
  const Plan& plan = simulation.plan();
  if (plan.setup.time.until_steady) {
    SteadyWatch watch(simulation, *plan.setup.time.until_steady);
    while (watch.next_look() <= plan.steps) {
      simulation.advance(watch.next_look() - simulation.step());
      take_records(simulation);  // ends a run that has diverged
      if (watch.is_steady()) return;
    }
  }
  simulation.advance(plan.steps - simulation.step());
}

Record medium_properties(const Plan& plan, int part, const PartRecord& record) {
  const ScalarCase* scalar = plan.scalar_of_part(part);
  return scalar != nullptr ? scalar_properties(plan, *scalar, record)
                           : flow_properties(plan, plan.setup.flow.value(), record);
}

}  // namespace advecta
