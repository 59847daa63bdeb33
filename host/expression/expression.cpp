#include "expression/expression.hpp"

#include <stdexcept>

namespace advecta::internal {

double Expression::evaluate(const double* variables) const {
  std::array<double, deepest_stack> stack;
  stack[0] = 0;
  int top = -1;
  for (const Instruction& step : program) {
    switch (step.type) {
      case Instruction::Type::number:
        stack[++top] = step.offset;
        break;
      case Instruction::Type::variable:
        stack[++top] = variables[step.which] * step.factor + step.offset;
        break;
      case Instruction::Type::unary:
        stack[top] = result_of(Unary{step.which}, stack[top]);
        break;
      case Instruction::Type::binary:
        --top;
        stack[top] = result_of(Binary{step.which}, stack[top], stack[top + 1]);
        break;
      case Instruction::Type::select:
        top -= 2;
        stack[top] = stack[top] != 0 ? stack[top + 1] : stack[top + 2];
        break;
      case Instruction::Type::lookup:
        stack[top] = step.curve(stack[top]);
        break;
      case Instruction::Type::amount:
        throw std::logic_error("only a device knows the amounts of a step");
    }
  }
  return stack[0];
}

Expression Expression::shifted(Variable variable, double shift) const {
  Expression result = *this;
  for (Instruction& step : result.program) {
    if (step.type == Instruction::Type::variable && Variable{step.which} == variable)
      step.offset += step.factor * shift;
  }
  return result;
}

Expression combine(Binary operation, Expression a, const Expression& b) {
  if (operation == Binary::add && a == Expression::number(0)) return b;
  a.program.insert(a.program.end(), b.program.begin(), b.program.end());
  a.program.push_back({Instruction::Type::binary, static_cast<std::uint8_t>(operation)});
  return a;
}

Expression where(Expression condition, const Expression& value) {
  std::vector<Instruction>& program = condition.program;
  program.insert(program.end(), value.program.begin(), value.program.end());
  program.insert(program.end(), {{Instruction::Type::number, 0, 0}, {Instruction::Type::select}});
  return condition;
}

}  // namespace advecta::internal
