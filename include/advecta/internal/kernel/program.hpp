// A formula as a small program, which runs on the host and in a kernel alike.
#pragma once

#include <cmath>
#include <cstdint>

#include "advecta/internal/kernel/table_view.hpp"

/// For a long function that a kernel calls in several places.
#ifdef __CUDACC__
#define ADVECTA_CALLED __host__ __device__ __noinline__ inline
#else
#define ADVECTA_CALLED [[gnu::noinline]] inline
#endif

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

/// An `Expression` keeps its values on a stack. A device's program names their slots.
struct Instruction {
  enum class Type : std::uint8_t {
    number,    ///< gives `offset`
    variable,  ///< gives `factor · variable + offset`
    unary,
    binary,
    select,  ///< gives a ? b : c
    amount,  ///< gives the amount of this step that has the number a
    lookup,  ///< gives the value of `curve` at a
  };
  Type type = Type::number;
  std::uint8_t which = 0;  ///< variable or operation
  double offset = -0.0;    ///< adding this changes no number, not even the sign of a zero
  double factor = 1;
  std::uint8_t to = 0;
  std::array<std::uint8_t, 3> from{};
  TableView curve;

  bool operator==(const Instruction&) const = default;
};

inline constexpr int most_named_scalars = 16;
inline constexpr int most_clocks = 8;
inline constexpr int most_places = 24;

/// Where a device's program keeps its values.
namespace slot {
inline constexpr int scalars = 0;
inline constexpr int results = scalars + most_named_scalars;
inline constexpr int helper = results + most_named_scalars;  ///< a result that the others use
inline constexpr int time = helper + 1;
inline constexpr int clocks = time + 1;              ///< what depends on the time alone
inline constexpr int places = clocks + most_clocks;  ///< what depends on the position alone
inline constexpr int spare = places + most_places;
inline constexpr int count = spare + 18;
}  // namespace slot

using Slots = std::array<double, slot::count>;

struct Code {
  const Instruction* instructions = nullptr;
  int length = 0;
  const double* amounts = nullptr;  ///< what injections add to their cells
};

ADVECTA_CALLED void run(Code code, Slots& slots) {
  for (int n = 0; n < code.length; ++n) {
    const Instruction& step = code.instructions[n];
    const double a = slots[step.from[0]];
    double& result = slots[step.to];
    switch (step.type) {
      case Instruction::Type::number:
        result = step.offset;
        break;
      case Instruction::Type::variable:
        result = a * step.factor + step.offset;
        break;
      case Instruction::Type::unary:
        result = result_of(Unary{step.which}, a);
        break;
      case Instruction::Type::binary:
        result = result_of(Binary{step.which}, a, slots[step.from[1]]);
        break;
      case Instruction::Type::select:
        result = slots[step.from[a != 0 ? 1 : 2]];
        break;
      case Instruction::Type::amount:
        result = code.amounts[static_cast<int>(a)];
        break;
      case Instruction::Type::lookup:
        result = step.curve(a);
        break;
    }
  }
}

}  // namespace advecta::internal
