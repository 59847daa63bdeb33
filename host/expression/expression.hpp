// A compiled formula of x, y, z and t.
#pragma once

#include <algorithm>
#include <vector>

#include "advecta/internal/kernel/program.hpp"

namespace advecta::internal {

enum class Variable : std::uint8_t { x, y, z, t };

struct Expression {
  /// A formula of 4096 characters cannot hold more values at once.
  static constexpr int deepest_stack = 2049;

  std::vector<Instruction> program;

  bool uses(Variable variable) const {
    return std::ranges::any_of(program, [&](const Instruction& step) {
      return step.type == Instruction::Type::variable && Variable{step.which} == variable;
    });
  }

  double operator()(const Vector<double>& position, double time) const {
    const std::array variables{position[0], position[1], position[2], time};
    std::array<double, deepest_stack> stack;
    stack[0] = 0;
    return evaluate(program.data(), static_cast<int>(program.size()), variables.data(),
                    stack.data());
  }
};

}  // namespace advecta::internal
