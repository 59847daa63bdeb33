#include "diagnostics/steady.hpp"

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

}  // namespace advecta::internal
