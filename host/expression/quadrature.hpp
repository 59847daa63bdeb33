// The mean of formulas over a span of time in which they may jump, pulse or swing.
#pragma once

#include "expression/expression.hpp"

namespace advecta::internal {

/// A node of a quadrature. The weights sum to one.
struct Instant {
  double time = 0;
  double weight = 1;
};

/// Of a formula of the time alone. Without nodes, it is the value at the time `usual`.
double mean_of(const Expression& clock, const std::vector<Instant>& nodes, double usual);

/// It watches the parts of the formulas that depend on the time alone. Interval arithmetic bounds
/// each between its samples, so no pulse is missed, however short.
class Quadrature {
 public:
  void add(const Expression& formula);

  /// For the mean from one time to another. It is empty if the time `usual` stands for that span to
  /// within a thousandth, as it does wherever the steps resolve the formulas.
  std::vector<Instant> finer_than(double usual, double from, double to) const;
  /// For that mean, in any case.
  std::vector<Instant> over(double from, double to) const;

 private:
  bool is_smooth(double from, double to, const std::vector<double>& scales) const;

  std::vector<double> corners_within(double from, double to) const;

  std::vector<Expression> clocks_;
};

}  // namespace advecta::internal
