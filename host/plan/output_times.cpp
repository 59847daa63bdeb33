#include "plan/output_times.hpp"

#include <fmt/format.h>
#include <cmath>
#include <numeric>

namespace advecta::internal {
namespace {

std::vector<double> all_times(const OutputCase& output) {
  std::vector<double> times = output.times;
  times.insert(times.end(), {output.interval, output.history_interval});
  std::erase(times, 0.0);
  return times;
}

/// The least whole number that makes a whole multiple of `ratio`, by its continued fraction. It is
/// zero if there is none up to `most`.
Index denominator_of(double ratio, Index most) {
  double earlier = 0;
  double rest = ratio;
  for (double q = 1; q <= static_cast<double>(most);) {
    if (std::abs(std::remainder(q * ratio, 1.0)) <= 1e-9 * q * ratio) return std::llround(q);
    rest = 1 / (rest - std::floor(rest));
    q = std::floor(rest) * q + std::exchange(earlier, double{q});
  }
  return 0;
}

}  // namespace

double shortest_gap(const OutputCase& output) {
  double gap = INFINITY;
  for (const double time : all_times(output)) gap = std::min(gap, time);
  for (std::size_t i = 1; i < output.times.size(); ++i)
    gap = std::min(gap, output.times[i] - output.times[i - 1]);
  return gap;
}

Index count_for_outputs(const OutputCase& output, double span, Index least) {
  const auto gaps = static_cast<Index>(std::min(span / shortest_gap(output), 1e12));
  const Index most = std::max({4 * least, 20 * gaps, Index{10'000}});
  Index unit = 1;
  for (const double time : all_times(output)) {
    const Index own = denominator_of(time / span, most);
    if (own == 0 || own / std::gcd(unit, own) > most / unit) return std::max(least, 20 * gaps);
    unit = std::lcm(unit, own);
  }
  return (least + unit - 1) / unit * unit;
}

std::optional<std::string> missed_output(const OutputCase& output, double step) {
  for (const double time : all_times(output)) {
    const double nearest = std::max(1.0, std::round(time / step)) * step;
    if (std::abs(nearest - time) > 1e-3 * time)
      return fmt::format(
          "output: {:g} is no multiple of the step, {:g}, so each output comes at the nearest "
          "step; "
          "its own time is in the results",
          time, step);
  }
  return std::nullopt;
}

}  // namespace advecta::internal
