#include "run/residence.hpp"

#include <fmt/format.h>
#include <fstream>

#include "core/percent.hpp"
#include "results/history_table.hpp"

namespace advecta::internal {
namespace {

constexpr std::size_t least_rows = 10;
/// The variance hangs on the tail, so even this much of a rest is worth a word.
constexpr double notable_rest = 2e-3;

/// Its uniform start, if nothing but a steady stream changes that, and perhaps sorption.
std::optional<double> start_of_step(const Plan& plan, const ScalarCase& scalar) {
  const auto* initial = std::get_if<Profile>(&scalar.initial);
  const bool is_made = scalar.has_source() && !scalar.reacts();
  if (initial == nullptr || is_made || scalar.decay > 0 || scalar.velocity.is_at_rest() ||
      plan.setup().is_unsteady() || plan.method == Method::steady)
    return std::nullopt;
  return initial->constant();
}

/// The one value that the boundaries hold. Otherwise, that of all that enters, once it is mixed.
std::optional<double> end_of_step(const Plan& plan, const ScalarCase& scalar, const Json& results) {
  const ValueRange& held = plan.parts[scalar.index].values.held;
  if (!held.empty() && held.width() == 0) return held.most;
  double entering = 0;
  double flow = 0;
  for (int surface = 0; surface < std::ssize(scalar.boundaries.surfaces); ++surface) {
    const std::string& name = scalar.boundaries.accounts[surface].name;
    const double flux = results.value("flux." + name, 0.0);
    if (results.contains("outlet." + name)) {
      flow -= flux / results["outlet." + name].get<double>();
    } else {
      entering += flux;
    }
  }
  return flow > 0 ? std::optional(entering / flow) : std::nullopt;
}

/// With the share r(t) that has not yet arrived, the mean is ∫ r dt, and the mean square 2 ∫ t r
/// dt.
std::pair<double, double> mean_and_variance(std::span<const double> times,
                                            std::span<const double> rest) {
  double mean = 0;
  double square = 0;
  for (std::size_t k = 1; k < times.size(); ++k) {
    const double span = times[k] - times[k - 1];
    mean += span * (rest[k - 1] + rest[k]) / 2;
    square += span * (times[k - 1] * rest[k - 1] + times[k] * rest[k]);
  }
  return {mean, std::max(0.0, square - mean * mean)};
}

}  // namespace

void add_residence_times(const Plan& plan, const std::filesystem::path& history, Json& summary) {
  std::vector<Column> columns;
  for (const ScalarCase& scalar : plan.setup().scalars) {
    Json& results = summary["scalars"][scalar.name];
    const std::optional<double> start = start_of_step(plan, scalar);
    const std::optional<double> end = start ? end_of_step(plan, scalar, results) : std::nullopt;
    if (!start || !end || !(std::abs(*end - *start) > 1e-9 * std::abs(*end))) continue;
    if (std::ifstream file(history); columns.empty())
      columns = parse_history(std::string(std::istreambuf_iterator<char>(file), {}));
    if (columns.empty() || columns[1].values.size() < least_rows || columns[1].values.front() != 0)
      return;
    const std::string prefix = scalar.name + ".outlet.";
    for (const Column& column : columns) {
      if (!column.name.starts_with(prefix)) continue;
      std::vector<double> rest = column.values;
      for (double& value : rest) value = (*end - value) / (*end - *start);
      const std::string name = column.name.substr(prefix.size());
      const auto [mean, variance] = mean_and_variance(columns[1].values, rest);
      results["residence_mean." + name] = mean;
      results["residence_variance." + name] = variance;
      if (std::abs(rest.back()) > notable_rest)
        summary["notes"].push_back(fmt::format(
            "{}: the tail of its curve at {} is cut off, with {} of the step still to come. So its "
            "residence times are too short; run for longer",
            scalar.name, name, percent(std::abs(rest.back()))));
    }
  }
}

}  // namespace advecta::internal
