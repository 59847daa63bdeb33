#include "steady/implicit_steps.hpp"

#include <algorithm>

namespace advecta::internal {
namespace {

/// Of the difference from a rule of first order, over the range of the values. The result is then
/// right to about a thousandth.
constexpr double step_tolerance = 4e-3;

/// Of the last correction of a stage, likewise. It is also how far a value may be cut to its
/// bounds.
constexpr double stage_tolerance = 3e-5;

/// The share of a step that its first stage takes: 1 − 1/√2.
constexpr double first_share = 0.2928932188134524;

/// A field that has faded to this share of its widest range is judged against that.
constexpr double faded = 1e-2;

constexpr int window = 4;
constexpr int most_rounds = 40;

/// A run has at least so many steps, and the first after a jump is this share of the way to the
/// next output.
constexpr Index least_steps = 40;
constexpr double first_length = 1e-4;

}  // namespace

ImplicitSteps::ImplicitSteps(Rounds given, std::span<const Field> values,
                             std::span<const double> least_scales, Clock clock)
    : ScalarShortcut(std::move(given), values), clock_(std::move(clock)) {
  rounds().set_window(window);
  for (int k = 0; k < rounds().count(); ++k) {
    const Unknown& unknown = rounds()[k];
    Course& course = courses_.emplace_back(Course{unknown.new_vector(), unknown.new_vector()});
    unknown.collect(unknown.arrays().capacity, course.capacity);
    course.total_capacity = unknown.extent(course.capacity).total;
    course.scale = least_scales[k];
    course.widest = least_scales[k] / faded;
    guesses_.push_back(unknown.new_vector());
  }
}

Index ImplicitSteps::advance(Index now, Index wanted, const SetClock& set_clock) {
  set_clock_ = set_clock;
  const Index left = wanted - now;
  const bool follows_jump = next_length_ == 0;
  if (follows_jump) next_length_ = first_length * static_cast<double>(left);
  while (true) {
    const Index own =
        std::clamp<Index>(std::llround(next_length_), 1, clock_.last_step / least_steps + 1);
    // Two equal steps are better than a long one and a very short one.
    const Index landing = own >= left ? left : 2 * own > left ? (left + 1) / 2 : own;
    const Index length = clock_.smooth_span(now, landing);
    double error = follows_jump || length < 3 ? (step_backward(now, length) ? 0 : INFINITY)
                                              : step_in_stages(now, length);
    const double growth = std::clamp(0.9 / std::sqrt(error), 0.2, 3.0);
    if (error <= 2 && !is_within_bounds() && !step_backward(now, length)) error = INFINITY;

    if (error <= 2) {
      accept(length);
      const double grown = (follows_jump ? 0.5 : growth) * static_cast<double>(length);
      next_length_ = length == 1 && landing > 1   ? 0
                     : length < own && growth > 1 ? std::max(grown, static_cast<double>(own))
                                                  : grown;
      return now + length;
    }
    if (length == 1) {
      set_clock_(now);
      give_up("an implicit step could not be solved");
      return now;
    }
    next_length_ = (std::isinf(error) ? 0.2 : growth) * static_cast<double>(length);
  }
}

/// (c − anchor) / length = the rates at c, starting from the guesses. The scratch holds the
/// anchors.
bool ImplicitSteps::solve(Index step, Index length) {
  const double rate = 1 / static_cast<double>(length);
  for (int k = 0; k < rounds().count(); ++k) {
    const Unknown& unknown = rounds()[k];
    unknown.combine(rounds().scratch(k), {{rate, rounds().scratch(k)}});
    unknown.scatter(rounds().scratch(k), unknown.arrays().added);
  }
  bounds_ = set_clock_(step);
  rounds().restart(rate);
  rounds().move_to(guesses_, false);
  for (int round = 0; round < most_rounds; ++round) {
    const std::vector<Rounds::Progress> progress = rounds().round(false);
    bool is_done = true;
    for (int k = 0; k < rounds().count(); ++k) {
      if (!std::isfinite(progress[k].values.squares)) return false;
      is_done = is_done && is_solved(k, progress[k], length);
    }
    if (is_done) return true;
  }
  return false;
}

/// What the cells still gain is missing from the total for good, so it must be smaller still.
bool ImplicitSteps::is_solved(int k, const Rounds::Progress& progress, Index length) {
  const Course& course = courses_[k];
  const Extent::Sum& values = progress.values;
  const double change = std::max(progress.change.largest(), progress.shift.largest());
  if (change <= 1e-13 * values.largest()) return true;
  const double scale = std::max(course.scale, values.most - values.least);
  if (change > stage_tolerance * scale) return false;
  const double amount = std::abs(rounds()[k].product(course.capacity, kept()[k])) +
                        1e-3 * course.total_capacity * scale;
  const double gain = std::abs(progress.gain);
  return gain * static_cast<double>(length) <= 1e-6 * amount ||
         gain <= 1e-4 * rounds().turnover(k, progress.gain);
}

/// Backward Euler keeps the bounds.
bool ImplicitSteps::step_backward(Index now, Index length) {
  for (int k = 0; k < rounds().count(); ++k) {
    rounds()[k].combine(rounds().scratch(k), {{1, kept()[k]}});
    rounds()[k].combine(guesses_[k],
                        {{1, kept()[k]}, {static_cast<double>(length), courses_[k].slope}});
  }
  return solve(now + length, length);
}

/// Returns the error over what is allowed.
double ImplicitSteps::step_in_stages(Index now, Index length) {
  const Index stage = std::llround(first_share * static_cast<double>(length));
  if (!step_backward(now, stage)) return INFINITY;
  const double stages = static_cast<double>(length) / static_cast<double>(stage);
  for (int k = 0; k < rounds().count(); ++k) {
    const Unknown& unknown = rounds()[k];
    const Unknown::Vector& first = rounds().scratch(k);
    unknown.collect(unknown.arrays().value, first);
    unknown.combine(guesses_[k], {{1 - stages, kept()[k]}, {stages, first}});
    unknown.combine(first, {{2 - stages, kept()[k]}, {stages - 1, first}});
  }
  if (!solve(now + length, stage)) return INFINITY;

  double error = 0;
  for (int k = 0; k < rounds().count(); ++k) {
    const Unknown& unknown = rounds()[k];
    const Unknown::Vector& values = rounds().scratch(k);
    unknown.collect(unknown.arrays().value, values);
    const Extent::Sum range = unknown.extent(values);
    unknown.combine(guesses_[k], {{1, values}, {-1, guesses_[k]}});
    unknown.combine(values, {{1, values}, {-1, kept()[k]}});
    // A uniform field is judged by its change.
    const double scale = std::max({range.most - range.least, 10 * unknown.extent(values).largest(),
                                   faded * courses_[k].widest, 1e-9 * range.largest()});
    if (scale > 0)
      error = std::max(error, unknown.extent(guesses_[k]).largest() / (step_tolerance * scale));
  }
  return error;
}

bool ImplicitSteps::is_within_bounds() {
  for (int k = 0; k < rounds().count(); ++k) {
    const Unknown& unknown = rounds()[k];
    unknown.collect(unknown.arrays().value, rounds().scratch(k));
    const Extent::Sum values = unknown.extent(rounds().scratch(k));
    const ValueRange& bounds = bounds_[k];
    const double slack = stage_tolerance * std::max(courses_[k].scale, values.most - values.least);
    if (values.least < bounds.least - slack || values.most > bounds.most + slack) return false;
  }
  return true;
}

void ImplicitSteps::accept(Index length) {
  rounds().evaluate(true);
  const double rate = 1 / static_cast<double>(length);
  for (int k = 0; k < rounds().count(); ++k) {
    const Unknown& unknown = rounds()[k];
    Course& course = courses_[k];
    unknown.collect(unknown.arrays().value, course.slope);
    const Extent::Sum values = unknown.extent(course.slope);
    unknown.combine(course.slope, {{rate, course.slope}, {-rate, kept()[k]}});
    course.scale = std::max({values.most - values.least, faded * course.widest,
                             unknown.extent(course.slope).largest() / rate});
    course.widest = std::max(course.widest, course.scale);
  }
  keep();
}

}  // namespace advecta::internal
