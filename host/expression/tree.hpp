// A formula as a tree, for taking it apart.
#pragma once

#include "expression/expression.hpp"

namespace advecta::internal {

struct Node {
  /// What a value depends on, as bits.
  enum Uses : unsigned { nothing = 0, space = 1, time = 2, state = 4 };

  Instruction step;
  std::vector<Node> operands;
  unsigned uses = nothing;
  int need = 1;  ///< the values that are held at once while it is worked out

  static Node of(const Expression& expression);
  Expression expression() const;

  bool is(Binary operation) const {
    return step.type == Instruction::Type::binary && Binary{step.which} == operation;
  }
  bool is_number() const { return step.type == Instruction::Type::number; }
};

}  // namespace advecta::internal
