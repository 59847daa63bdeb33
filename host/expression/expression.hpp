// A compiled formula.
#pragma once

#include <algorithm>
#include <vector>

#include "advecta/internal/kernel/program.hpp"

namespace advecta::internal {

enum class Variable : std::uint8_t {
  x,
  y,
  z,
  t,
  first_scalar,       ///< those of the case follow in their order
  first_array = 128,  ///< of values for the cells, which the user of a formula supplies
  helper = 255,
};

inline Variable operator+(Variable first, int count) {
  return Variable{static_cast<std::uint8_t>(static_cast<int>(first) + count)};
}

inline constexpr int most_nameable_scalars = 124;

/// A value for each `Variable`.
using Variables = std::array<double, 256>;

/// The program of a stack machine.
struct Expression {
  /// A formula of 4096 characters cannot hold more values at once. The rest is for sums of them.
  static constexpr int deepest_stack = 2049 + 15;

  std::vector<Instruction> program;

  static Expression number(double value) { return {{{Instruction::Type::number, 0, value}}}; }
  static Expression of(Variable variable) {
    return {{{Instruction::Type::variable, static_cast<std::uint8_t>(variable)}}};
  }

  /// Any of `count` variables, from this one on.
  bool uses(Variable variable, int count = 1) const {
    return std::ranges::any_of(program, [&](const Instruction& step) {
      const int place = step.which - static_cast<int>(variable);
      return step.type == Instruction::Type::variable && 0 <= place && place < count;
    });
  }
  bool names_a_scalar() const { return uses(Variable::first_scalar, most_nameable_scalars); }

  /// `variables` must reach as far as those that it uses.
  double evaluate(const double* variables) const;
  /// Of x, y, z and t alone.
  double operator()(const Vector<double>& position, double time) const {
    return evaluate(std::array{position[0], position[1], position[2], time}.data());
  }
  /// The same formula of `variable + shift`.
  Expression shifted(Variable variable, double shift) const;

  bool operator==(const Expression&) const = default;
};

Expression combine(Binary operation, Expression a, const Expression& b);
/// Zero where the condition is.
Expression where(Expression condition, const Expression& value);

inline Expression operator+(Expression a, const Expression& b) {
  return combine(Binary::add, std::move(a), b);
}
inline Expression operator-(Expression a, const Expression& b) {
  return combine(Binary::subtract, std::move(a), b);
}
inline Expression operator*(Expression a, const Expression& b) {
  return combine(Binary::multiply, std::move(a), b);
}
inline Expression operator*(Expression a, double factor) {
  return std::move(a) * Expression::number(factor);
}

}  // namespace advecta::internal
