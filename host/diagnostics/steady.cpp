#include "diagnostics/steady.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "core/percent.hpp"
#include "diagnostics/budget.hpp"
#include "diagnostics/input_drift.hpp"
#include "plan/holding.hpp"

namespace advecta::internal {
namespace {

/// Root mean squares over the fluid.
struct Norms {
  double change = 0;
  double variation = 0;  ///< about the mean
  double size = 0;
};

/// `change` is null if there is none.
Norms norms_of(const DeviceField* change, const DeviceField& now, Simulation& simulation,
               int part) {
  const auto cells = static_cast<double>(simulation.plan().domain_of(part).cells);
  const Extent::Sum sum = now.extent();
  const Vector<double> mean = scaled(
      now.components() == 1 ? Vector<double>{sum.total} : simulation.statistics(part).velocity_sum,
      1 / cells);
  return {change != nullptr ? std::sqrt(change->extent().squares / cells) : 0,
          std::sqrt(std::max(0.0, sum.squares / cells - dot(mean, mean))),
          std::sqrt(sum.squares / cells)};
}

/// Such a part ends with no variation and no fluxes to be judged against.
bool ends_uniform(const Plan& plan, int part) {
  const ScalarCase* scalar = plan.scalar_of_part(part);
  if (scalar == nullptr) {
    const FlowCase& flow = plan.setup().flow.value();
    const auto drives = [](const Condition& c) { return c.passage() != Passage::closed; };
    return flow.force == Vector<double>{} && !flow.varying_force && !flow.buoyancy &&
           !flow.boundaries.any_condition(drives);
  }
  const PartPlan& planned = plan.parts[part];
  if (scalar->reacts() && !scalar->boundaries.any_condition(&Condition::level) &&
      scalar->injections.empty())
    return true;
  ValueRange targets = planned.values.held;
  if (scalar->decay > 0) targets.include(0);
  return planned.values.pushed.empty() && !(targets.width() > 0) && !planned.advection.compresses;
}

}  // namespace

SteadyWatch::SteadyWatch(Simulation& simulation, double tolerance, int parts)
    : simulation_(simulation), parts_(parts) {
  state_.tolerance = tolerance;
  if (simulation.shortcut() == nullptr) start();
}

SteadyWatch::State SteadyWatch::state() const {
  if (!fields_.empty()) return state_;
  return {state_.tolerance, simulation_.step(), 1, is_steady() ? 2 : 0,
          std::vector<Trend>(simulation_.plan().parts.size())};
}

Index SteadyWatch::next_look() {
  if (simulation_.shortcut() != nullptr) return std::numeric_limits<Index>::max();
  if (fields_.empty()) start();
  return state_.last_look + state_.window;
}

void SteadyWatch::start() {
  const Plan& plan = simulation_.plan();
  state_.trends.assign(plan.parts.size(), {});
  state_.last_look = simulation_.step();
  state_.window = 2 * std::max<Index>(100, std::ranges::max(plan.grid().whole()) / 2);
  for (int part = 0; part < parts_; ++part) {
    const DeviceField& field = fields_.emplace_back(watched_field(part));
    state_.trends[part] = {0, simulation_.statistics(part).total,
                           norms_of(nullptr, field, simulation_, part).variation};
  }
}

SteadyWatch::SteadyWatch(Simulation& simulation, double tolerance, int parts, State state,
                         const std::vector<Field>& fields)
    : simulation_(simulation), parts_(parts), state_(std::move(state)) {
  for (const Field& field : fields)
    fields_.emplace_back(simulation.solver().arrays(), simulation.plan().grid(), field);
  if (std::exchange(state_.tolerance, tolerance) != tolerance) state_.passes = 0;
}

std::vector<Field> SteadyWatch::fields() const {
  std::vector<Field> fields(fields_.size());
  std::ranges::transform(fields_, fields.begin(), &DeviceField::on_host);
  return fields;
}

DeviceField SteadyWatch::watched_field(int part) {
  const bool is_flow = simulation_.plan().parts[part].is_flow();
  Solver& solver = simulation_.solver();
  DeviceField field(solver.arrays(), simulation_.plan().grid(), is_flow ? 3 : 1,
                    simulation_.precision());
  solver.observe_into(part, is_flow ? Observable::velocity : Observable::value, field);
  return field;
}

/// The windows grow with the run, so a drift would show more in each, and what dies down less. What
/// shows the same while the run gets eight times as long goes round and round.
void SteadyWatch::note_flow_change(double share) {
  const Plan& plan = simulation_.plan();
  const Index step = simulation_.step();
  flow_changes_.emplace_back(step, share);
  const double speed = std::sqrt(simulation_.statistics(0).speed_square_max);
  const bool may_be_unsteady =
      plan.setup().flow.value().buoyancy || !is_surely_stable(plan, speed * plan.units.speed());
  if (!may_be_unsteady || !plan.setup().seeks_only_a_steady_state() ||
      speed * static_cast<double>(step) < 20.0 * std::ranges::max(plan.grid().whole()))
    return;
  std::array<double, 3> largest{};
  for (const auto& [when, change] : flow_changes_) {
    const auto doublings = std::bit_width(static_cast<std::uint64_t>(step / when)) - 1;
    if (doublings < largest.size()) largest[doublings] = std::max(largest[doublings], change);
  }
  const auto [least, most] = std::ranges::minmax(largest);
  keeps_changing_ = least > 0.8 * most && least > std::max(0.01, state_.tolerance);
}

/// Returns why the part is not steady; nothing if it is.
std::string SteadyWatch::look_at(int part) {
  const Plan& plan = simulation_.plan();
  const PartPlan& planned = plan.parts[part];
  const auto window = static_cast<double>(state_.window);
  const DeviceField change = std::exchange(fields_[part], watched_field(part));
  simulation_.solver().arrays().run(
      change.own_size(), Combine{change.own(), {{{1, fields_[part].own()}, {-1, change.own()}}}});
  const Norms now = norms_of(&change, fields_[part], simulation_, part);
  const Statistics& statistics = simulation_.statistics(part);
  Trend& trend = state_.trends[part];
  const Trend last = std::exchange(trend, {now.change / window, statistics.total,
                                           std::max({trend.widest, now.variation, now.change})});

  // Changes at the level of rounding go on for ever. A flow's density rounds its velocity too.
  const double rounding = plan.problem.precision == Precision::float32 ? 1e-6 : 1e-14;
  const double value_size =
      planned.is_flow() ? std::max({-statistics.min, statistics.max, now.size}) : now.size;
  const bool is_rounding = now.change <= rounding * std::max(now.size, value_size / 30);

  if (planned.is_flow()) note_flow_change(is_rounding ? 0 : now.change / trend.widest);

  const bool levels_out = ends_uniform(plan, part) || planned.is_blocked();
  const double scale = levels_out ? trend.widest : now.variation;
  const double ratio = trend.rate / last.rate;
  const bool has_converged =
      ratio < 1 && now.change * std::max(1.0, ratio / (1 - ratio)) <= state_.tolerance * scale;
  if (!has_converged && !is_rounding) return planned.name + " still changes";
  if (has_converged && levels_out) return {};

  // What the window has stored shows the mean of the fluxes. The last step's own show a supply
  // that is too weak to be seen so.
  const Inflow inflow = last_inflow(simulation_, part);
  const Production made = production_of(simulation_, part);
  const double gross = inflow.gross + (std::abs(made.source_of_step) + std::abs(made.decay)) / 2;
  const double noise = rounding * value_size;
  const double stored = std::abs(trend.total - last.total);
  const double net = std::abs(inflow.net + made.source_of_step + made.decay);
  const bool balances =
      (stored <= state_.tolerance * gross * window || stored <= noise * statistics.capacity) &&
      net <= std::max(0.05, state_.tolerance) * gross +
                 noise * inflow.links * plan.domain_of(part).least_capacity() +
                 rounding * planned.values.largest_supply * plan.units.time;
  if (gross == 0 || balances) return {};
  return fmt::format("what enters and leaves {} differs by {}", planned.name,
                     percent(std::max(net, stored / window) / gross));
}

void SteadyWatch::look() {
  obstacle_.clear();
  for (int part = 0; part < std::ssize(fields_); ++part) {
    const std::string obstacle = look_at(part);
    if (obstacle_.empty()) obstacle_ = obstacle;
  }
  if (obstacle_.empty() && parts_ == simulation_.plan().setup().part_count() &&
      !inputs_have_settled(simulation_.plan(), simulation_.time(), state_.tolerance))
    obstacle_ = "a boundary, a source or a velocity goes on changing with time";
  state_.passes = obstacle_.empty() ? state_.passes + 1 : 0;
  state_.last_look += state_.window;
  state_.window = std::max(state_.window, state_.last_look / 20 * 2);
}

}  // namespace advecta::internal
