#include "steady/rounds.hpp"

#include <algorithm>

namespace advecta::internal {

Rounds::Rounds(Solver& solver, std::deque<Unknown> unknowns)
    : solver_(solver), unknowns_(std::move(unknowns)) {
  std::vector<std::vector<int>> groups(1);
  for (int k = 0; k < count(); ++k) {
    const Unknown& unknown = unknowns_[k];
    work_.push_back({unknown.new_vector(), unknown.new_vector(), unknown.new_vector()});
    (unknown.reacts() ? groups.front() : groups.emplace_back()).push_back(k);
    const Part& part = unknown.part();
    if (part.carrier != Carrier::uniform || part.velocity != Vector<double>{} ||
        part.scheme.model->is_still() || part.has_live_rates)
      is_at_rest_ = false;
  }
  for (const std::vector<int>& members : groups) {
    std::vector<Anderson::Piece> pieces;
    pieces.reserve(members.size());
    for (const int k : members)
      pieces.push_back({unknowns_[k].size(), unknowns_[k].part().form.magnitude});
    if (!members.empty())
      mixtures_.push_back(
          {members, {solver.arrays(), unknowns_.front().part().grid.ranks(), pieces}});
  }
}

/// At rest the lattice is the finite volumes, so one pass that only finds the gains is enough.
void Rounds::set_window(int passes) {
  window_ = is_at_rest_ ? 1 : passes;
  for (Mixture& mixture : mixtures_) mixture.anderson.forget();
}

void Rounds::restart(double rate) {
  for (Mixture& mixture : mixtures_) mixture.anderson.forget();
  if (std::exchange(rate_, rate) == rate) return;
  for (int k = 0; k < count(); ++k) {
    if (!unknowns_[k].reacts() && rate + unknowns_[k].part().decay > 0) set_loss(k);
  }
}

void Rounds::take(Pass pass, Index count) {
  pass.rate = rate_;
  solver_.set_pass(pass);
  solver_.advance(count);
  passes_ += count;
}

/// A reaction adds the slope of its own source, which makes the correction a step of Newton's
/// method for each scalar. Returns whether that slope is positive anywhere.
bool Rounds::set_loss(int k) {
  Unknown& unknown = unknowns_[k];
  const SettlingArrays& arrays = unknown.arrays();
  const auto& [values, loss, stiffness] = work_[k];
  bool feeds_itself = false;
  if (unknown.reacts()) {
    unknown.collect(arrays.value, loss);
    const double nudge =
        1e-6 * std::max(unknown.part().form.magnitude, unknown.extent(loss).largest());
    solver_.run_reactions(unknown.index(), nudge);
    unknown.collect(arrays.source, stiffness, -1 / nudge);
    solver_.run_reactions(unknown.index(), 0);
    unknown.collect(arrays.source, loss, 1 / nudge);
    unknown.combine(stiffness, {{1, stiffness}, {1, loss}});
    const Extent::Sum slopes = unknown.extent(stiffness);
    // The second term allows for the rounding of the two sources.
    feeds_itself = slopes.least < -1e-6 * slopes.most - 1e-14 * unknown.extent(loss).largest();
    unknown.scatter(stiffness, arrays.stiffness, 0);
    unknown.collect(arrays.stiffness, stiffness);
  }
  unknown.collect(arrays.capacity, loss, rate_ + unknown.part().decay);
  if (unknown.reacts()) unknown.combine(loss, {{1, loss}, {1, stiffness}});
  unknown.multigrid().set_loss(loss.data());
  return feeds_itself;
}

std::vector<Rounds::Progress> Rounds::round(bool clamps) {
  std::vector<Progress> progress(count());
  for (int k = 0; k < count(); ++k) {
    if (unknowns_[k].reacts()) progress[k].feeds_itself = set_loss(k);
    unknowns_[k].collect(unknowns_[k].arrays().value, work_[k].values);
  }
  // The first half of the window lets the populations adapt to the last correction.
  const int averaged = std::max(1, window_ / 2);
  take({.share = is_at_rest_ ? 0 : relaxation}, window_ - averaged + 1);
  if (averaged > 1) take({.share = relaxation, .adds_gain = true}, averaged - 1);

  for (int k = 0; k < count(); ++k) {
    Unknown& unknown = unknowns_[k];
    const auto& [values, right, change] = work_[k];
    unknown.collect(unknown.arrays().gain, right, 1.0 / averaged);
    progress[k].gain = unknown.extent(right).total;
    // The passes themselves solve for a scalar that stays in its cell.
    unknown.part().scheme.model->is_still() ? unknown.combine(change, {})
                                            : unknown.multigrid().solve(right, change.data());
    unknown.collect(unknown.arrays().value, right);
    unknown.combine(change, {{1, change}, {1, right}, {-1, values}});
    unknown.combine(values, {{1, values}, {1, change}});
    progress[k].change = unknown.extent(change);
  }
  for (auto& [members, anderson] : mixtures_) {
    std::vector<double*> ends;
    std::vector<const double*> changes;
    for (const int k : members) {
      ends.push_back(work_[k].values.data());
      changes.push_back(work_[k].correction.data());
    }
    anderson.mix(ends, changes);
  }
  for (int k = 0; k < count(); ++k) {
    const Unknown& unknown = unknowns_[k];
    const auto& [values, present, shift] = work_[k];
    unknown.combine(shift, {{1, values}, {-1, present}});
    unknown.scatter(shift, unknown.arrays().shift);
    progress[k].values = unknown.extent(values);
    progress[k].shift = unknown.extent(shift);
  }
  take({.shifts = true, .clamps = clamps}, 1);
  return progress;
}

void Rounds::move_to(std::span<const Unknown::Vector> values, bool clamps) {
  for (int k = 0; k < count(); ++k) {
    const Unknown& unknown = unknowns_[k];
    const Unknown::Vector& shift = work_[k].right;
    unknown.collect(unknown.arrays().value, shift);
    unknown.combine(shift, {{1, values[k]}, {-1, shift}});
    unknown.scatter(shift, unknown.arrays().shift);
  }
  take({.shifts = true, .clamps = clamps}, 1);
}

double Rounds::gain(int k) {
  unknowns_[k].collect(unknowns_[k].arrays().gain, work_[k].right);
  return unknowns_[k].extent(work_[k].right).total;
}

double Rounds::stored(int k) {
  const Unknown& unknown = unknowns_[k];
  const auto& [loss, capacity, added] = work_[k];
  const double gained = gain(k);
  unknown.collect(unknown.arrays().capacity, capacity);
  unknown.collect(unknown.arrays().value, loss, rate_);
  unknown.collect(unknown.arrays().added, added);
  unknown.combine(loss, {{1, loss}, {-1, added}});
  return gained + unknown.product(capacity, loss);
}

double Rounds::turnover(int k, double gain) {
  Tally all;
  for (const auto& [account, tally] : solver_.tallies(unknowns_[k].index())) all = all + tally;
  all = unknowns_[k].part().grid.ranks().sum(all);
  return (all.gross + std::abs(gain - all.amount)) / 2;
}

double Rounds::sweeps() {
  double sum = 0;
  for (Unknown& unknown : unknowns_) sum += unknown.multigrid().sweeps();
  return sum;
}

}  // namespace advecta::internal
