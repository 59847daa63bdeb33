#include "run/summary.hpp"

#include <fmt/format.h>
#include <cmath>

#include "core/percent.hpp"
#include "diagnostics/exact_error.hpp"

namespace advecta::internal {
namespace {

/// Without sources, a scalar should stay between the values that it starts with and is given.
/// This is how far the recorded states went beyond them, as a part of their range.
std::optional<double> overshoot(const ScalarCase* scalar, ValueRange allowed,
                                const ValueRange& seen) {
  if (scalar == nullptr || scalar->has_source() || !std::isfinite(allowed.most - allowed.least))
    return std::nullopt;
  if (scalar->decay > 0) allowed.include(0);
  // A uniform field has a range only by rounding.
  if (!(allowed.most - allowed.least > 1e-5 * std::abs(allowed.most))) return std::nullopt;
  return std::max({0.0, seen.most - allowed.most, allowed.least - seen.least}) /
         (allowed.most - allowed.least);
}

/// Returns why they are withheld, if they are.
std::string add_properties(const Plan& plan, const RunState& state, int part, bool steady,
                           Json& entry) {
  const PartRecord& record = state.history.last[part];
  const Record properties = medium_properties(plan, part, record);
  if (properties.empty()) return {};
  std::string doubt;
  if (!steady && !plan.parts[part].is_blocked())
    doubt = plan.setup().time.until_steady ? "the run is not steady"
                                           : state.earlier.doubt(plan, part, record);
  if (!doubt.empty()) {
    return fmt::format(
        "{}: its {} withheld, because {}; run on until it is steady, with time.until_steady",
        record.name,
        plan.parts[part].is_flow() ? "permeability is" : "effective diffusivity and tortuosity are",
        doubt);
  }
  for (const auto& [key, value] : properties) {
    if (std::isfinite(value)) entry[key] = value;
  }
  return {};
}

void add_resolved_share(const Plan& plan, const RunState& state, int part, Json& entry,
                        Json& summary) {
  const Mixing& mixing = state.mixing[part];
  const std::optional<double> share = mixing.resolved_share();
  if (!share) return;
  entry["resolved_share"] = *share;
  if (const auto warning = mixing_warning(
          plan, part, mixing, (state.history.given[part] + state.history.seen[part]).width()))
    summary["warnings"].push_back(*warning);
}

}  // namespace

Json part_summary(Simulation& simulation, const RunState& state, int part, bool steady,
                  Json& summary) {
  const Plan& plan = simulation.plan();
  const PartPlan& planned = plan.parts[part];
  const History& history = state.history;
  Json entry;
  for (const auto& [key, value] : history.last[part].values) entry[key] = value;
  // Without a geometry, few are after the properties of a medium.
  if (const std::string why = add_properties(plan, state, part, steady, entry); !why.empty())
    summary[plan.setup().geometry ? "warnings" : "notes"].push_back(why);
  if (planned.connected_porosity) entry["connected_porosity"] = *planned.connected_porosity;

  // The long steps towards a steady state are not physical, so only their end counts.
  const PartRecord& last = history.last[part];
  const bool only_ends = steady && !planned.is_flow();
  if (const auto excess =
          overshoot(plan.scalar_of_part(part), history.given[part],
                    only_ends ? ValueRange{last["min"], last["max"]} : history.seen[part])) {
    entry["overshoot"] = *excess;
    if (*excess > 0.01) {
      summary["warnings"].push_back(
          fmt::format("{}: it overshot the range of its initial and boundary "
                      "values by {}; a finer grid or smoother values lessen that",
                      planned.name, percent(*excess)));
    }
  }
  if (!planned.is_flow() && !state.imbalances.empty()) entry["imbalance"] = state.imbalances[part];
  if (planned.advection.change && planned.form.on_links)
    entry["velocity_change"] = *planned.advection.change;
  for (const auto& [name, inflow] : planned.advection.inflows) {
    entry["given_rate." + name] = planned.advection.given_inflows.at(name);
    entry["rate." + name] = inflow;
  }
  if (const auto error = exact_error(simulation, part)) entry["error_l2"] = *error;
  if (part < std::ssize(state.mixing)) add_resolved_share(plan, state, part, entry, summary);
  return entry;
}

void add_results(Simulation& simulation, const RunState& state, bool steady, Json& summary) {
  const Plan& plan = simulation.plan();
  for (const std::string& note : plan.setup().notes) summary["notes"].push_back(note);
  summary["scalars"] = Json::object();
  for (int part = 0; part < std::ssize(plan.parts); ++part) {
    const PartPlan& planned = plan.parts[part];
    Json entry = part_summary(simulation, state, part, steady, summary);
    summary["method"][planned.name] =
        name_of(planned.is_flow() ? state.method_of_flow() : state.method);
    (planned.is_flow() ? summary["flow"] : summary["scalars"][planned.name]) = std::move(entry);
  }
  if (plan.setup().geometry) summary["porosity"] = plan.domain->porosity();
  if (const auto connected = plan.connected_porosity()) summary["connected_porosity"] = *connected;
  if (plan.setup().time.until_steady) summary["steady"] = steady;
}

}  // namespace advecta::internal
