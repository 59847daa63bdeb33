#include "plan/survey_times.hpp"

#include <cmath>
#include <queue>

#include "expression/interval.hpp"

namespace advecta::internal {
namespace {

/// A peak counts if it lies beyond the samples by this share of their size.
constexpr double notable_share = 0.25;
constexpr int most_halvings = 400;

/// Bounds on a formula over all cells and a span of time.
ValueRange bounds_in(const Expression& formula, const Grid& grid, ValueRange span) {
  return enclose(formula, [&](Variable variable) {
    return variable == Variable::t ? span : range_in(grid, variable);
  });
}

/// By branch and bound: the span that could hold the highest value is halved first, and of equal
/// ones the shortest.
std::optional<double> time_of_peak(const Expression& formula, const Grid& grid, double duration,
                                   double highest, double size) {
  using Span = std::tuple<double, double, double>;  // its bound, minus its length, and its start
  std::priority_queue<Span> spans;
  spans.emplace(INFINITY, -duration, 0);
  std::optional<double> found;
  for (int count = 0; count < most_halvings && !spans.empty(); ++count) {
    const auto [bound, minus_length, start] = spans.top();
    spans.pop();
    const double enough = highest + notable_share * std::max(size, std::abs(highest));
    if (!(bound > enough)) break;
    const double half = -minus_length / 2;
    if (const double value = bounds_in(formula, grid, ValueRange::of(start + half)).most;
        std::isfinite(value) && value > enough) {
      highest = value;
      found = start + half;
    }
    if (half < 1e-12 * duration) continue;
    for (const double from : {start, start + half})
      spans.emplace(bounds_in(formula, grid, {from, from + half}).most, -half, from);
  }
  return found;
}

}  // namespace

std::vector<double> spread_times(double duration) {
  std::vector<double> times{0.0, 0.07, 0.19, 0.29, 0.43, 0.59, 0.71, 0.87, 1.0};
  for (double& time : times) time *= duration;
  return times;
}

std::vector<double> survey_times(std::span<const Profile> inputs, const Grid& grid,
                                 double duration) {
  if (std::ranges::none_of(inputs, &Profile::is_unsteady)) return {0};
  std::vector<double> times = spread_times(duration);
  for (const Profile& input : inputs) {
    const std::optional<Expression>& formula = input.formula();
    if (!formula || !input.is_unsteady()) continue;
    ValueRange seen;
    for (const double time : times) seen = seen + bounds_in(*formula, grid, ValueRange::of(time));
    const double size = std::max(-seen.least, seen.most);
    for (const double sign : {1, -1}) {
      if (const auto time = time_of_peak(*formula * sign, grid, duration,
                                         sign > 0 ? seen.most : -seen.least, size))
        times.push_back(*time);
    }
  }
  return times;
}

}  // namespace advecta::internal
