// How fast the sources and the boundaries of the scalars change with time.
#pragma once

#include <vector>

#include "expression/tree.hpp"
#include "plan/plan.hpp"

namespace advecta::internal {

/// Their parts that depend on the time alone. Interval arithmetic bounds each over a span, so no
/// pulse is missed, however short.
class InputClocks {
 public:
  /// For a run of so many steps of this length.
  InputClocks(const Case& setup, double step, Index steps);

  /// False if the time also enters in another way, as in a source that moves.
  bool are_all() const { return are_all_; }

  /// The most steps after the step `from` in which none changes by a good part of its range. It
  /// lies between one and `most`.
  Index smooth_span(Index from, Index most) const;

  /// The number of such spans in the run, or `most` if there are more.
  Index count_spans(Index most) const;

 private:
  struct Clock {
    Expression formula;
    double range = 0;
  };

  void add(const Node& node);
  double width_of(const Expression& formula, Index from, Index count) const;

  double step_;
  Index steps_;
  std::vector<Clock> clocks_;
  bool are_all_ = true;
};

/// A change of a scalar that is slight beside what its inputs will do, even if they are still
/// silent. It is zero if nothing is known of that.
double slight_change(const Plan& plan, const ScalarCase& scalar);

}  // namespace advecta::internal
