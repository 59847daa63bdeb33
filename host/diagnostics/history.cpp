#include "diagnostics/history.hpp"

#include <cmath>
#include <utility>

#include "diagnostics/exact_error.hpp"
#include "diagnostics/porous_medium.hpp"

namespace advecta::internal {
namespace {

/// Without sources, a scalar should stay between the values that it starts with and is given.
/// This is how far the recorded states went beyond them, as a part of their range.
std::optional<double> overshoot(const ScalarCase* scalar, ValueRange allowed,
                                const ValueRange& seen) {
  if (scalar == nullptr || scalar->source.constant() != 0.0 ||
      !std::isfinite(allowed.most - allowed.least))
    return std::nullopt;
  if (scalar->decay > 0) allowed.include(0);
  // A uniform field has a range only by rounding.
  if (!(allowed.most - allowed.least > 1e-5 * std::abs(allowed.most))) return std::nullopt;
  return std::max({0.0, seen.most - allowed.most, allowed.least - seen.least}) /
         (allowed.most - allowed.least);
}

/// A run of fixed length counts as steady if the last two rows of its history agree on them.
Record steady_properties(const Plan& plan, const History& history, int part, bool steady) {
  Record now = medium_properties(plan, part, history.last[part]);
  if (steady || now.empty() || plan.parts[part].is_blocked()) return now;
  if (plan.setup.time.until_steady || history.before_last.empty()) return {};
  const double before = medium_properties(plan, part, history.before_last[part]).front().second;
  return std::abs(before / now.front().second - 1) < 1e-4 ? now : Record{};
}

}  // namespace

Record History::add(const Simulation& simulation, std::vector<PartRecord> records) {
  if (std::exchange(last_step, simulation.step()) != simulation.step()) {
    before_last = std::exchange(last, std::move(records));
  }
  given.resize(last.size());
  seen.resize(last.size());
  Record row{{"step", static_cast<double>(last_step)}, {"time", simulation.time()}};
  for (int part = 0; part < std::ssize(last); ++part) {
    const PartRecord& record = last[part];
    for (const auto& [key, value] : record.values) row.emplace_back(record.name + "." + key, value);
    if (simulation.plan().scalar_of_part(part) == nullptr) continue;
    ValueRange& range = (last_step == 0 ? given : seen)[part];
    range = range + ValueRange{record["min"], record["max"]};
  }
  return row;
}

void History::note_boundary_values(const Simulation& simulation) {
  for (int part = 0; part < std::ssize(given); ++part) {
    if (const LinkBuilder* boundary = simulation.boundary(part)) {
      given[part] =
          given[part] + simulation.plan().setup.grid.ranks().sum(boundary->given_values());
    }
  }
}

Json History::summary_of(Simulation& simulation, int part, bool steady) const {
  const Plan& plan = simulation.plan();
  Json entry;
  for (const auto& [key, value] : last[part].values) entry[key] = value;
  for (const auto& [key, value] : steady_properties(plan, *this, part, steady)) {
    if (std::isfinite(value)) entry[key] = value;
  }
  if (const auto connected = plan.parts[part].connected_porosity)
    entry["connected_porosity"] = *connected;
  if (const auto excess = overshoot(plan.scalar_of_part(part), given[part], seen[part]))
    entry["overshoot"] = *excess;
  if (const std::optional<double> change = plan.parts[part].carriage.change;
      change && plan.parts[part].form.on_links)
    entry["velocity_change"] = *change;
  if (const auto error = exact_error(simulation, part)) entry["error_l2"] = *error;
  return entry;
}

}  // namespace advecta::internal
