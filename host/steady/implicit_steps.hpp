// Steps in time of any length, each of which is two steady problems.
#pragma once

#include "steady/scalar_shortcut.hpp"

namespace advecta::internal {

/// The L-stable rule of second order with two stages (Alexander, 1977). A step is a whole number of
/// the clock's, and adapts to an estimate of its error.
class ImplicitSteps final : public ScalarShortcut {
 public:
  struct Clock {
    Index last_step = 0;
    /// How many of `most` steps the inputs take to change by a good part.
    std::function<Index(Index from, Index most)> smooth_span;
  };

  /// Below its `least_scale`, a change of a scalar need not be followed closely.
  ImplicitSteps(Rounds given, std::span<const Field> values, std::span<const double> least_scales,
                Clock clock);

  /// It takes one step, which does not pass `wanted`.
  Index advance(Index now, Index wanted, const SetClock& set_clock) override;

 private:
  struct Course {
    Unknown::Vector slope;  ///< of the last step
    Unknown::Vector capacity;
    double total_capacity = 0;
    double scale = 0;  ///< against which errors are judged
    double widest = 0;
  };

  bool solve(Index step, Index length);
  bool is_solved(int k, const Rounds::Progress& progress, Index length);
  bool step_backward(Index now, Index length);
  double step_in_stages(Index now, Index length);
  bool is_within_bounds();
  void accept(Index length);

  Clock clock_;
  SetClock set_clock_;  ///< of the present step
  std::vector<ValueRange> bounds_;
  std::vector<Course> courses_;
  std::vector<Unknown::Vector> guesses_;
  double next_length_ = 0;  ///< zero after a jump, whose first moments no step can follow
};

}  // namespace advecta::internal
