#include "steady/flow_search.hpp"

#include <bit>
#include <utility>

#include "core/disturbance.hpp"
#include "core/policy.hpp"
#include "steady/error_left.hpp"

namespace advecta::internal {
namespace {

/// The steps in which the slowest of the moments that relax adapts to a correction. They are even.
int steps_to_adapt(std::span<const Part> parts) {
  double slowest = 0;
  for (const Part& part : parts) {
    const Scheme& scheme = part.scheme;
    for (const Group group : scheme.model->relaxed_groups)
      slowest = std::max({slowest, scheme.sigma[group], 1 / (4 * scheme.sigma[group])});
  }
  return 2 * static_cast<int>(std::min(std::ceil(policy::adapting_times * slowest / 2), 250.0));
}

/// Rounds in which the change must halve.
constexpr int flow_patience = 12;

/// A state that may be unstable is disturbed once it is this steady, and then watched for at most
/// so many of the times in which its top speed crosses the box.
constexpr double trial_tolerance = policy::disturbance_share * policy::faded_disturbance / 2;
constexpr Index most_crossings = 30;

/// No correction changes the density or a speed by more than this, in lattice units.
constexpr double largest_correction = 0.15;

EquilibriumSlopes slopes_of(const Scheme& scheme) {
  const Model& model = *scheme.model;
  EquilibriumSlopes slopes;
  for (int k = 0; k <= model.dimensions; ++k) {
    const CellValues f =
        model.populations_of(model.equilibrium_of_term(scheme.parameters, Term{k}));
    for (int i = 0; i < model.size; ++i) slopes.of_population[i][k] = f[i];
  }
  return slopes;
}

}  // namespace

FlowSearch::FlowSearch(Solver& solver, std::span<const Part> parts,
                       std::span<const Boundaries* const> boundaries, const Goal& goal)
    : solver_(solver),
      flow_(parts.front()),
      goal_(goal),
      adapting_steps_(steps_to_adapt(parts)),
      averaged_steps_(adapting_steps_ + 4),
      slopes_(slopes_of(flow_.scheme)),
      correction_(solver.arrays(), flow_, *boundaries.front()) {
  linearise(goal.top_speed, {});
  for (int part = 1; part < std::ssize(parts); ++part) {
    scalars_.emplace_back(solver, part, parts[part], *boundaries[part], correction_, goal.precision)
        .linearise({}, span_of_correction(goal.top_speed));
    if (!scalars_.back().is_grounded()) end(State::unproven);
  }
  const Index size = correction_.size();
  count_ = static_cast<double>(flow_.grid.ranks().sum(size));
  std::vector<int> node_of(flow_.grid.stored_cells(), -1);
  parallel_for(size, [&](Index n) { node_of[correction_.cells()[n]] = static_cast<int>(n); });
  node_of_.assign(solver.arrays(), node_of);
  for (FlowVectors* vectors : {&start_, &mean_, &gain_}) *vectors = correction_.new_vectors();
  anderson_.emplace(solver.arrays(), flow_.grid.ranks(),
                    std::vector<Anderson::Piece>(start_.size(), {size}));
  solver_.add_moments(nodes_of(start_));
  mean_density_ = extent(start_[0]).total / count_;
}

void FlowSearch::spread_pressure(double pressure_unit) {
  if (!correction_.spread_pressure(start_[0], pressure_unit)) return;
  solver_.set_moments(0, nodes_of(start_), slopes_);
}

Extent::Sum FlowSearch::extent(const DeviceArray<double>& vector) const {
  return flow_.grid.ranks().sum(solver_.arrays().sum(correction_.size(), Extent{vector.data()}));
}

FlowSearch::Speeds FlowSearch::speeds_of(const FlowVectors& vectors) const {
  double squares = 0;
  double mean_square = 0;
  double top = 0;
  for (const DeviceArray<double>& component : std::span(vectors).subspan(1)) {
    const Extent::Sum sum = extent(component);
    squares += sum.squares / count_;
    mean_square += std::pow(sum.total / count_, 2);
    top = std::max(top, sum.largest());
  }
  return {std::sqrt(squares), std::sqrt(std::max(0.0, squares - mean_square)), top};
}

FlowNodes FlowSearch::nodes_of(const FlowVectors& vectors) const {
  FlowNodes nodes{node_of_.data()};
  std::ranges::transform(vectors, nodes.vectors.begin(), &DeviceArray<double>::data);
  return nodes;
}

void FlowSearch::combine(const FlowVectors& to,
                         std::initializer_list<std::pair<double, const FlowVectors&>> terms) const {
  for (std::size_t k = 0; k < to.size(); ++k) {
    Combine task{to[k].data()};
    std::ranges::transform(terms, task.terms.begin(), [&](const auto& term) {
      return Combine::Term{term.first, term.second[k].data()};
    });
    solver_.arrays().run(correction_.size(), task);
  }
}

/// Without inertia, a correction spans the time in which viscosity crosses the box.
double FlowSearch::span_of_correction(double top_speed) const {
  const double length = std::ranges::max(flow_.grid.whole());
  return length /
         (top_speed / policy::crossings_in_a_correction + flow_.scheme.transport() / length);
}

void FlowSearch::linearise(double top_speed, const Field& velocity) {
  const double time =
      span_of_correction(flow_.buoyancy ? std::max(top_speed, goal_.top_speed) : top_speed);
  correction_.linearise(velocity, time);
  for (CarriedScalar& scalar : scalars_) scalar.linearise(velocity, time);
}

Work FlowSearch::work() {
  if (changes_.empty()) return {steps_};
  Work work{steps_, correction_.sweeps()};
  for (const CarriedScalar& scalar : scalars_) work.sweeps += scalar.sweeps();
  return work;
}

Index FlowSearch::advance(Index now, Index wanted, const SetClock& /*set_clock*/) {
  const Index first = now - steps_;
  while (first + steps_ < wanted && state() == State::going) {
    const Index left = goal_.last_step - first - steps_;
    if (left <= 2 * adapting_steps_ + averaged_steps_) {
      take_steps(left);
    } else if (trial_) {
      follow_disturbance(std::min(left, wanted - first - steps_));
    } else {
      take_round();
    }
  }
  return first + steps_;
}

void FlowSearch::take_steps(Index count) {
  solver_.advance(count);
  steps_ += count;
}

/// Leaves the mean of the moments, and their mean gain in a step. A mean over an even number of
/// steps has little sound in it, and none of the pattern that alternates from step to step.
void FlowSearch::take_window() {
  const double share = 1.0 / averaged_steps_;
  take_steps(adapting_steps_);
  for (CarriedScalar& scalar : scalars_) scalar.begin_window();
  combine(mean_, {});
  solver_.sum_moments(nodes_of(mean_));
  take_steps(1);
  combine(gain_, {{-1, mean_}});
  take_steps(averaged_steps_ - 1);
  solver_.sum_moments({});
  solver_.add_moments(nodes_of(gain_));
  combine(mean_, {{share, mean_}});
  combine(gain_, {{share, gain_}});
}

/// The momentum gains the buoyancy of their correction. Returns the largest as a share.
double FlowSearch::correct_scalars() {
  double largest = 0;
  for (CarriedScalar& scalar : scalars_)
    largest = std::max(largest, scalar.correct(averaged_steps_, node_of_.data(), goal_.rounding));
  if (const std::optional<Buoyancy>& buoyancy = flow_.buoyancy) {
    const double* change = scalars_[buoyancy->part - 1].last_correction().data();
    for (int axis = 0; axis < flow_.grid.dimensions; ++axis) {
      double* gain = gain_[1 + axis].data();
      solver_.arrays().run(correction_.size(),
                           Combine{gain, {{{1, gain}, {buoyancy->acceleration[axis], change}}}});
    }
  }
  return largest;
}

void FlowSearch::take_round() {
  take_window();
  const double of_scalars = correct_scalars();
  correction_.apply(gain_);
  const double largest = std::max(extent(gain_[0]).largest(), speeds_of(gain_).top);
  const bool is_cut = largest > largest_correction;
  combine(mean_, {{1, mean_}, {is_cut ? largest_correction / largest : 1, gain_}});
  if (!correction_.is_open()) {
    const double excess = extent(mean_[0]).total / count_ - mean_density_;
    solver_.arrays().run(correction_.size(),
                         Combine{mean_[0].data(), {{{1, mean_[0].data()}}}, -excess});
  }
  combine(gain_, {{1, mean_}, {-1, start_}});
  const double unmixed = speeds_of(gain_).typical;
  if (is_cut) anderson_->forget();
  if (!flow_.buoyancy) anderson_->mix(nodes_of(mean_).vectors, nodes_of(gain_).vectors);

  const Speeds speeds = speeds_of(mean_);
  if (!std::isfinite(speeds.typical) || speeds.top > 2 * largest_correction)
    return end(State::given_up, "the rounds diverged");
  solver_.set_moments(0, nodes_of(mean_), slopes_);
  combine(gain_, {{1, mean_}, {-1, start_}});
  std::swap(start_, mean_);
  // The mixed change is the better measure of the error, unless the mixing has got stuck.
  judge(speeds, std::max(unmixed / 3, speeds_of(gain_).typical), of_scalars);

  // Inertia moves the equations with the velocity, most in the first rounds.
  const bool has_inertia = speeds.typical * goal_.width > flow_.scheme.transport();
  if (state() == State::going && has_inertia && std::has_single_bit(changes_.size()) &&
      changes_.back() > 0.03 * speeds.typical)
    linearise(speeds.top, solver_.observe(0, Observable::velocity));
}

void FlowSearch::judge(const Speeds& speeds, double change, double of_scalars) {
  widest_ = std::max({widest_, speeds.variation, change});
  // A flow that levels out has no variation left to be judged against.
  const double scale = std::max(speeds.variation, 1e-3 * widest_);
  change = changes_.emplace_back(std::max(change, of_scalars * scale));
  const double error = change <= goal_.rounding * speeds.typical ? 0 : error_left(changes_) / scale;
  const bool may_be_unstable =
      !is_stable_ && speeds.top * goal_.width >= policy::stable_reynolds * flow_.scheme.transport();
  // One small change may be luck.
  const bool is_steady = std::max(error, std::exchange(last_error_, error) / 3) <=
                         (may_be_unstable ? trial_tolerance : goal_.tolerance);
  if (change < mark_ / 2) {
    mark_ = change;
    rounds_since_mark_ = 0;
  }
  const bool has_stalled = ++rounds_since_mark_ > flow_patience * (flow_.buoyancy ? 3 : 1);
  if (has_stalled && flow_.buoyancy) return end(State::unproven);
  if (has_stalled && change > policy::disturbance_share * widest_)
    return end(State::given_up, "the rounds stalled");
  if (!is_steady && !has_stalled) return;
  if (may_be_unstable) return disturb(speeds);
  if (has_stalled) return end(State::unproven);
  if (balances()) end(State::settled);
}

/// It takes a few steps, after which the boundaries' books are those of the corrected flow.
bool FlowSearch::balances() {
  take_steps(adapting_steps_);
  Tally all;
  for (const auto& [account, tally] : solver_.tallies(0)) all = all + tally;
  all = flow_.grid.ranks().sum(all);
  return !correction_.is_open() || std::abs(all.amount) <= goal_.tolerance * all.gross / 2;
}

/// By the flow that a pattern of forces would drive. That fits the walls, and so makes little
/// sound.
void FlowSearch::disturb(const Speeds& speeds) {
  const Index size = correction_.size();
  const Grid& grid = flow_.grid;
  const std::vector<int> node_of = node_of_.read(solver_.arrays(), grid.stored_cells());
  std::vector<std::vector<double>> forces(gain_.size(), std::vector<double>(size));
  for_own_fluid(grid, [&](const Cell& cell, Index n) {
    const Vector<double> force = disturbance(grid, cell, goal_.width / 2);
    for (int axis = 0; axis < grid.dimensions; ++axis) forces[1 + axis][node_of[n]] = force[axis];
  });
  for (std::size_t k = 0; k < gain_.size(); ++k) gain_[k].write(solver_.arrays(), 0, forces[k]);
  correction_.apply(gain_);
  solver_.arrays().run(size, Combine{gain_[0].data()});
  const double response = speeds_of(gain_).typical;
  const double wanted = policy::disturbance_share * speeds.typical;
  combine(mean_, {{1, start_}, {response > 0 ? wanted / response : 0, gain_}});
  solver_.set_moments(0, nodes_of(mean_), slopes_);
  const double length = std::ranges::max(grid.whole());
  const auto steps_to_cross = [&](double cells) {
    return 2 * static_cast<Index>(std::min(std::ceil(cells / speeds.top / 2), 1e9));
  };
  trial_ = {wanted, steps_to_cross(goal_.width / 8), steps_,
            steps_ + most_crossings * steps_to_cross(length)};
}

/// If it fades, the rounds go on from the state that was disturbed.
void FlowSearch::follow_disturbance(Index most_steps) {
  Trial& trial = trial_.value();
  take_steps(std::min(most_steps, trial.last_look + trial.interval - steps_));
  if (steps_ < trial.last_look + trial.interval) return;
  trial.last_look = steps_;
  combine(gain_, {{-1, start_}});
  solver_.add_moments(nodes_of(gain_));
  const double left = speeds_of(gain_).typical / trial.size;
  if (!(left < 2 / policy::faded_disturbance))
    return end(State::unproven, "the steady state that the rounds found is unstable");
  if (steps_ >= trial.end) return end(State::unproven);
  if (left > policy::faded_disturbance) return;
  solver_.set_moments(0, nodes_of(start_), slopes_);
  anderson_->forget();
  trial_.reset();
  is_stable_ = true;
  last_error_ = mark_ = INFINITY;
}

}  // namespace advecta::internal
