#include "expression/clock.hpp"

#include <span>

namespace advecta::internal {

Expression ClockFinder::add(const Expression& formula, double value) {
  Node root = Node::of(formula);
  visit(root, value);
  return root.expression();
}

/// Constant factors stay outside the clock, so that sin(t) and −2 sin(t) have the same one.
void ClockFinder::visit(Node& node, double value) {
  const auto is_steady = [](const Node& n) { return (n.uses & Node::time) == 0; };
  const bool is_affine = dependence_ == Dependence::affine;
  if (is_steady(node)) {
    has_failed_ = has_failed_ || !(is_affine || (node.is_number() && node.step.offset == 0));
    return;
  }
  std::vector<Node>& operands = node.operands;
  if (node.step.type == Instruction::Type::unary && Unary{node.step.which} == Unary::negate)
    return visit(operands[0], value);
  if (node.is(Binary::multiply) && is_steady(operands[0])) return visit(operands[1], value);
  if ((node.is(Binary::multiply) || node.is(Binary::divide)) && is_steady(operands[1]))
    return visit(operands[0], value);

  const bool is_sum = node.is(Binary::add) || node.is(Binary::subtract);
  if (node.uses == Node::time &&
      !(is_sum && is_affine && std::ranges::any_of(operands, is_steady))) {
    has_failed_ = has_failed_ || clock_.value_or(node.expression()) != node.expression();
    clock_ = node.expression();
    node = Node::of(Expression::number(value));
  } else if (is_sum || (node.step.type == Instruction::Type::select && is_steady(operands[0]))) {
    for (Node& term : std::span(operands).last(2)) visit(term, value);
  } else {
    has_failed_ = true;
  }
}

}  // namespace advecta::internal
