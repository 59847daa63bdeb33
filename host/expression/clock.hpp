// Formulas in which the time enters through one function g(t), their clock.
#pragma once

#include <optional>

#include "expression/tree.hpp"

namespace advecta::internal {

enum class Dependence {
  proportional,  ///< f(x, y, z) · g(t)
  affine,        ///< that, plus any other function of the position
};

/// Finds the clock that several formulas share.
class ClockFinder {
 public:
  explicit ClockFinder(Dependence dependence) : dependence_(dependence) {}

  /// Returns the formula with a number in the place of the clock.
  Expression add(const Expression& formula, double value = 1);
  /// Nothing unless all the formulas so far have that form.
  std::optional<Expression> clock() const { return has_failed_ ? std::nullopt : clock_; }

 private:
  void visit(Node& node, double value);

  Dependence dependence_;
  std::optional<Expression> clock_;
  bool has_failed_ = false;
};

}  // namespace advecta::internal
