#include "expression/tree.hpp"

namespace advecta::internal {
namespace {

unsigned uses_of(Variable variable) {
  if (variable == Variable::t) return Node::time;
  const bool is_array = variable >= Variable::first_array && variable != Variable::helper;
  return variable < Variable::t || is_array ? Node::space : Node::state;
}

void append(const Node& node, Expression& expression) {
  for (const Node& operand : node.operands) append(operand, expression);
  expression.program.push_back(node.step);
}

}  // namespace

Node Node::of(const Expression& expression) {
  std::vector<Node> stack;
  for (const Instruction& step : expression.program) {
    Node node{step};
    if (step.type == Instruction::Type::variable) node.uses = uses_of(Variable{step.which});
    if (step.type == Instruction::Type::amount) node.uses = Node::state;
    constexpr std::array operand_counts{0, 0, 1, 2, 3, 1, 1};
    const auto first = stack.end() - operand_counts.at(static_cast<std::size_t>(step.type));
    node.operands.assign(std::make_move_iterator(first), std::make_move_iterator(stack.end()));
    stack.erase(first, stack.end());
    // Sethi and Ullman: the neediest operand goes first, while no other is held.
    std::vector<int> needs;
    for (const Node& operand : node.operands) {
      node.uses |= operand.uses;
      needs.push_back(operand.need);
    }
    std::ranges::sort(needs, std::greater());
    for (int held = 0; held < std::ssize(needs); ++held)
      node.need = std::max(node.need, needs[held] + held);
    stack.push_back(std::move(node));
  }
  return std::move(stack.front());
}

Expression Node::expression() const {
  Expression result;
  append(*this, result);
  return result;
}

}  // namespace advecta::internal
