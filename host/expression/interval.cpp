#include "expression/interval.hpp"

#include <numbers>

#include "expression/table.hpp"

namespace advecta::internal {
namespace {

bool holds(const ValueRange& range, double value) {
  return range.least <= value && value <= range.most;
}

/// For a function whose extremes lie at the ends.
template <class Function>
ValueRange at_corners(const ValueRange& a, const ValueRange& b, Function function) {
  ValueRange result;
  for (const double x : {a.least, a.most}) {
    for (const double y : {b.least, b.most}) {
      if (std::isnan(function(x, y))) return any_value;
      result.include(function(x, y));
    }
  }
  return result;
}

ValueRange magnitude(const ValueRange& a) {
  return {holds(a, 0) ? 0 : std::min(std::abs(a.least), std::abs(a.most)),
          std::max(-a.least, a.most)};
}

/// A zero beats an infinity, which only stands for large numbers.
ValueRange product(const ValueRange& a, const ValueRange& b) {
  return at_corners(a, b, [](double x, double y) { return x == 0 || y == 0 ? 0 : x * y; });
}

ValueRange enclose(Unary operation, ValueRange a) {
  using enum Unary;
  constexpr double pi = std::numbers::pi;
  const auto at_ends = [&](const ValueRange& range) {
    return at_corners(range, range, [&](double x, double) { return result_of(operation, x); });
  };
  switch (operation) {
    case sin:
    case cos: {
      if (!(a.width() < 2 * pi)) return {-1, 1};
      ValueRange result = at_ends(a);
      for (const double peak : {1, -1}) {
        const double first = (operation == sin ? pi / 2 : 0) + (peak < 0 ? pi : 0);
        if (holds(a, first + 2 * pi * std::ceil((a.least - first) / (2 * pi))))
          result.include(peak);
      }
      return result;
    }
    case tan:
      return any_value;
    case abs:
    case square:
    case fourth_power:
    case cosh:
      return at_ends(magnitude(a));
    case sqrt:
      return at_ends({std::max(a.least, 0.0), std::max(a.most, 0.0)});
    default:
      return at_ends(a);
  }
}

ValueRange enclose(Binary operation, const ValueRange& a, const ValueRange& b) {
  using enum Binary;
  const auto exact = [&](double x, double y) { return result_of(operation, x, y); };
  switch (operation) {
    case multiply:
      return product(a, b);
    case divide:
      if (b.least >= 0) return product(a, {1 / b.most, 1 / std::abs(b.least)});
      return product(a, b.most < 0 ? ValueRange{1 / b.most, 1 / b.least} : any_value);
    case pow:
      if (b.width() == 0 && std::fmod(b.least, 2) == 0) return at_corners(magnitude(a), b, exact);
      return a.least >= 0 || (b.width() == 0 && b.least > 0) ? at_corners(a, b, exact) : any_value;
    case mod:
      if (b.width() == 0 && b.least > 0 &&
          std::floor(a.least / b.least) == std::floor(a.most / b.least))
        return at_corners(a, b, exact);
      return b.least > 0 ? ValueRange{0, b.most} : any_value;
    case atan2:
      return {-std::numbers::pi, std::numbers::pi};
    case equal:
    case unequal:
    case both:
    case either:
      return a.width() == 0 && b.width() == 0 ? at_corners(a, b, exact) : ValueRange{0, 1};
    default:
      return at_corners(a, b, exact);
  }
}

}  // namespace

ValueRange enclose(const Expression& formula, const std::function<ValueRange(Variable)>& range_of) {
  std::vector<ValueRange> stack;
  const auto take = [&] {
    const ValueRange top = stack.back();
    stack.pop_back();
    return top;
  };
  for (const Instruction& step : formula.program) {
    const ValueRange offset = ValueRange::of(step.offset);
    if (step.type == Instruction::Type::number) {
      stack.push_back(std::isnan(step.offset) ? any_value : offset);
    } else if (step.type == Instruction::Type::variable) {
      stack.push_back(enclose(Binary::add,
                              product(range_of(Variable{step.which}), ValueRange::of(step.factor)),
                              offset));
    } else if (step.type == Instruction::Type::unary) {
      stack.back() = enclose(Unary{step.which}, stack.back());
    } else if (step.type == Instruction::Type::lookup) {
      stack.back() = range_of_curve(step.curve, stack.back());
    } else if (step.type == Instruction::Type::binary) {
      const ValueRange second = take();
      stack.back() = enclose(Binary{step.which}, stack.back(), second);
    } else {
      const ValueRange otherwise = take();
      const ValueRange then = take();
      const ValueRange condition = stack.back();
      stack.back() = (magnitude(condition).most > 0 ? then : ValueRange{}) +
                     (holds(condition, 0) ? otherwise : ValueRange{});
    }
  }
  return stack.front();
}

ValueRange range_in(const Grid& grid, Variable variable) {
  if (variable == Variable::t) return not_negative;
  const auto axis = static_cast<int>(variable);
  return {grid.domain_centre(axis, 0), grid.domain_centre(axis, grid.whole()[axis] - 1)};
}

}  // namespace advecta::internal
