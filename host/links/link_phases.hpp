// Boundaries that depend on time, for many steps at once.
#pragma once

#include "links/link_builder.hpp"

namespace advecta::internal {

/// If a part's conditions are all linear in one function of the time, a device can work out each
/// rule from two numbers and a phase. Otherwise the rules are written again for every step.
/// So they are for a step in which a condition jumps or pulses, and then they get its mean.
class LinkPhases {
 public:
  LinkPhases() = default;
  LinkPhases(const Plan& plan, int part);

  bool has_clock() const { return clock_.has_value(); }
  /// Brings the rules to the span of steps that holds this one, and returns the end of that span.
  Index update(LinkBuilder& builder, Index step);
  /// For rounds, which bring them to the end of a step.
  void update_for_instant(LinkBuilder& builder, Index step) const;
  /// Of the rules that precede a step.
  double phase_before(Index step) const {
    const Index k = step - 1 - first_step_;
    return k >= 0 && k < std::ssize(phases_) ? phases_[k] : 0;
  }

 private:
  /// Empty if the middle of the step stands for all of it.
  std::vector<Instant> nodes_in(Index step) const;

  Quadrature quadrature_;
  std::optional<Expression> clock_;
  double time_step_ = 1;
  Index first_step_ = 0;
  std::vector<double> phases_;
};

}  // namespace advecta::internal
