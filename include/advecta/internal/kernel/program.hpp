// A formula as a program for a stack machine, which runs on the host and in a kernel alike.
#pragma once

#include <cmath>
#include <cstdint>

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

// clang-format off
enum class Unary : std::uint8_t {
  sin, cos, tan, asin, acos, atan, sinh, cosh, tanh, asinh, acosh, atanh, exp, log, log2, log10,
  sqrt, abs, sign, floor, rint, erf, erfc, negate, square, cube, fourth_power,
};

enum class Binary : std::uint8_t {
  add, subtract, multiply, divide, pow, mod, atan2, min, max,
  less, at_most, greater, at_least, equal, unequal, both, either,
};

ADVECTA_INLINE double truth(bool holds) { return holds ? 1 : 0; }

ADVECTA_INLINE double result_of(Unary operation, double a) {
  using enum Unary;
  switch (operation) {
    case sin: return std::sin(a);
    case cos: return std::cos(a);
    case tan: return std::tan(a);
    case asin: return std::asin(a);
    case acos: return std::acos(a);
    case atan: return std::atan(a);
    case sinh: return std::sinh(a);
    case cosh: return std::cosh(a);
    case tanh: return std::tanh(a);
    case asinh: return std::asinh(a);
    case acosh: return std::acosh(a);
    case atanh: return std::atanh(a);
    case exp: return std::exp(a);
    case log: return std::log(a);
    case log2: return std::log2(a);
    case log10: return std::log10(a);
    case sqrt: return std::sqrt(a);
    case abs: return std::abs(a);
    case sign: return truth(a > 0) - truth(a < 0);
    case floor: return std::floor(a);
    case rint: return std::floor(a + 0.5);
    case erf: return std::erf(a);
    case erfc: return std::erfc(a);
    case negate: return -a;
    case square: return a * a;
    case cube: return a * a * a;
    case fourth_power: return a * a * a * a;
  }
  return a;
}

ADVECTA_INLINE double result_of(Binary operation, double a, double b) {
  using enum Binary;
  switch (operation) {
    case add: return a + b;
    case subtract: return a - b;
    case multiply: return a * b;
    case divide: return a / b;
    case pow: return std::pow(a, b);
    case mod: return a - b * std::floor(a / b);
    case atan2: return std::atan2(a, b);
    case min: return b < a ? b : a;
    case max: return a < b ? b : a;
    case less: return truth(a < b);
    case at_most: return truth(a <= b);
    case greater: return truth(a > b);
    case at_least: return truth(a >= b);
    case equal: return truth(a == b);
    case unequal: return truth(a != b);
    case both: return truth(a != 0 && b != 0);
    case either: return truth(a != 0 || b != 0);
  }
  return a;
}
// clang-format on

struct Instruction {
  enum class Type : std::uint8_t {
    number,    ///< pushes `offset`
    variable,  ///< pushes `factor · variable + offset`
    unary,
    binary,
    select,  ///< takes a, b and c, and leaves a ? b : c
  };
  Type type = Type::number;
  std::uint8_t which = 0;  ///< variable or operation
  double offset = -0.0;    ///< adding this changes no number, not even the sign of a zero
  double factor = 1;
};

/// `stack` must have room for the most values that the program holds at once.
ADVECTA_INLINE double evaluate(const Instruction* program, int length, const double* variables,
                               double* stack) {
  int top = -1;
  for (const Instruction* step = program; step != program + length; ++step) {
    switch (step->type) {
      case Instruction::Type::number:
        stack[++top] = step->offset;
        break;
      case Instruction::Type::variable:
        stack[++top] = variables[step->which] * step->factor + step->offset;
        break;
      case Instruction::Type::unary:
        stack[top] = result_of(Unary{step->which}, stack[top]);
        break;
      case Instruction::Type::binary:
        --top;
        stack[top] = result_of(Binary{step->which}, stack[top], stack[top + 1]);
        break;
      case Instruction::Type::select:
        top -= 2;
        stack[top] = stack[top] != 0 ? stack[top + 1] : stack[top + 2];
        break;
    }
  }
  return stack[0];
}

}  // namespace advecta::internal
