#include "diagnostics/porous_medium.hpp"

#include <fmt/format.h>
#include <cmath>
#include <utility>

#include "core/percent.hpp"

namespace advecta::internal {
namespace {

/// Two opposite faces that hold different amounts.
struct Drop {
  int axis = 0;
  double amount = 0;  ///< on the lower face, less that on the upper
};

/// The drop across the box, if two faces hold a value or a pressure and all else is closed.
std::optional<Drop> find_drop(const Boundaries& boundaries) {
  const std::optional<int> axis = boundaries.through_axis();
  if (!axis) return std::nullopt;
  const std::optional<double> low = boundaries.uniform_level(2 * *axis);
  const std::optional<double> high = boundaries.uniform_level(2 * *axis + 1);
  if (!low || !high || *low == *high) return std::nullopt;
  return Drop{*axis, *low - *high};
}

/// The mean of what enters through the lower face and leaves through the upper, per unit area.
double flux_density(const Grid& grid, const PartRecord& record, int axis) {
  const auto flux = [&](int face) { return record[fmt::format("flux.{}", surface_names[face])]; };
  const double volume = static_cast<double>(cell_count(grid.whole())) * grid.cell_volume();
  return (flux(2 * axis) - flux(2 * axis + 1)) / 2 * grid.length(axis) / volume;
}

Record scalar_properties(const Plan& plan, const ScalarCase& scalar, const PartRecord& record) {
  const std::optional<Drop> drop = find_drop(scalar.boundaries);
  if (!drop || !scalar.velocity.is_at_rest() || scalar.has_source() || scalar.decay != 0) return {};
  const Grid& grid = plan.grid();
  const double effective =
      flux_density(grid, record, drop->axis) * grid.length(drop->axis) / drop->amount;
  if (scalar.has_live_diffusivity()) return {{"effective_diffusivity", effective}};
  const PartDomain& own = plan.domain->of(scalar);
  const double of_fluid =
      own.materials ? own.materials->mean_in_fluid[drop->axis] : scalar.transport;
  Record properties{{"effective_diffusivity", effective},
                    {"relative_diffusivity", effective / of_fluid}};
  if (!own.conducts_in_solid())
    properties.emplace_back("tortuosity", plan.domain->porosity() * of_fluid / effective);
  return properties;
}

/// Darcy's law: the flow through a unit area of the whole box is permeability · push / viscosity.
Record flow_properties(const Plan& plan, const FlowCase& flow, const PartRecord& record) {
  const Grid& grid = plan.grid();
  const auto has = [&](auto trait) { return flow.boundaries.any_condition(trait); };
  if (flow.buoyancy || flow.varying_force ||
      !(flow.permeability || has(&Condition::has_friction)) || has(&Condition::velocity))
    return {};
  if (const std::optional<Drop> drop = find_drop(flow.boundaries)) {
    const double push =
        drop->amount / grid.length(drop->axis) + plan.units.density * flow.force[drop->axis];
    return {{"permeability", flow.transport * flux_density(grid, record, drop->axis) / push}};
  }
  if (flow.force == Vector<double>{} || has(&Condition::level)) return {};
  double along = 0;
  for (int a = 0; a < grid.dimensions; ++a)
    along += flow.force[a] * record[fmt::format("mean_velocity_{}", "xyz"[a])];
  return {{"permeability",
           flow.transport * plan.domain->porosity() * along / dot(flow.force, flow.force)}};
}

}  // namespace

Record medium_properties(const Plan& plan, int part, const PartRecord& record) {
  const ScalarCase* scalar = plan.scalar_of_part(part);
  Record properties = scalar != nullptr ? scalar_properties(plan, *scalar, record)
                                        : flow_properties(plan, plan.setup().flow.value(), record);
  if (!plan.parts[part].is_blocked()) return properties;
  for (auto& [key, value] : properties) value = key == "tortuosity" ? INFINITY : 0;
  return properties;
}

Index EarlierProperties::next_step(Index step) {
  Index next = 0;
  while (next <= step) next += std::max<Index>(50, next / 20 * 2);
  return next;
}

void EarlierProperties::add(const Plan& plan, const std::vector<PartRecord>& records) {
  older = std::exchange(newer, std::vector<double>(records.size()));
  for (int part = 0; part < std::ssize(records); ++part) {
    const Record now = medium_properties(plan, part, records[part]);
    if (!now.empty() && std::isfinite(now.front().second)) newer[part] = now.front().second;
  }
}

std::string EarlierProperties::doubt(const Plan& plan, int part, const PartRecord& record) const {
  if (older.empty()) return "the run is too short to show that it has settled";
  const double now = medium_properties(plan, part, record).front().second;
  const double change =
      std::max(std::abs(older[part] - now), std::abs(newer[part] - now)) / std::abs(now);
  if (!(change < 1e-3))
    return fmt::format("it still changed by {} near the end of the run",
                       percent(std::min(1.0, change)));
  const std::optional<Drop> drop = find_drop(plan.domain_of(part).boundaries);
  if (!drop) return {};
  const auto flux = [&](int face) {
    return record[fmt::format("flux.{}", surface_names[2 * drop->axis + face])];
  };
  const double gap = std::abs(flux(0) + flux(1)) / std::max(std::abs(flux(0)), std::abs(flux(1)));
  return gap < 1e-2 ? ""
                    : fmt::format("the fluxes through the two faces differ by {}", percent(gap));
}

}  // namespace advecta::internal
