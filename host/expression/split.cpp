#include "expression/split.hpp"

#include <fmt/format.h>

#include <numeric>

#include "advecta/error.hpp"
#include "expression/tree.hpp"

namespace advecta::internal {
namespace {

class Splitter {
 public:
  explicit Splitter(const Formulas& formulas) : formulas_(formulas) {}

  SplitProgram split() && {
    for (int axis = 0; axis < 3 && !formulas_.has_places; ++axis)
      program_.places.push_back(Expression::of(Variable::x + axis));
    if (formulas_.helper) assign(slot::helper, *formulas_.helper);
    int result = slot::results;
    for (const Expression& formula : formulas_.results) assign(result++, formula);
    return std::move(program_);
  }

 private:
  void assign(int to, const Expression& formula) {
    const int from = emit(Node::of(formula), slot::spare);
    if (from == slot::spare) {
      program_.code.back().to = static_cast<std::uint8_t>(to);
    } else {
      add({Instruction::Type::variable}, to, {from});
    }
  }

  /// Returns the slot of the node's value. The slots from `spare` on are free.
  int emit(const Node& node, int spare) {
    // Three places are kept for x, y and z, of which the later ones can be made.
    if (node.uses == Node::space && formulas_.has_places) {
      if (const auto n = number_in(program_.places, node.expression(), most_places - 3))
        return slot::places + *n;
    } else if (node.uses == Node::time && formulas_.has_clocks) {
      if (const auto n = number_in(program_.clocks, node.expression(), most_clocks))
        return slot::clocks + *n;
    }
    if (node.step.type == Instruction::Type::variable) {
      const int from = slot_of(Variable{node.step.which});
      return node.step.factor == 1 && node.step.offset == 0 ? from : add(node.step, spare, {from});
    }
    for (int side = 0; side < 2 && node.is(Binary::multiply); ++side) {
      if (const Node& factor = node.operands[side]; factor.is_number())
        return add({.type = Instruction::Type::variable, .factor = factor.step.offset}, spare,
                   {emit(node.operands[1 - side], spare)});
    }
    std::vector<int> order(node.operands.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(), [&](int i) { return node.operands[i].need; });
    std::array<int, 3> from{};
    int next = spare;
    for (const int i : order) {
      from[i] = emit(node.operands[i], next);
      next += from[i] == next ? 1 : 0;
    }
    return add(node.step, spare, from);
  }

  int slot_of(Variable variable) {
    if (variable == Variable::t) return slot::time;
    if (variable == Variable::helper) return slot::helper;
    for (int i = 0; i < std::ssize(formulas_.scalars); ++i) {
      if (variable == Variable::first_scalar + formulas_.scalars[i]) return slot::scalars + i;
    }
    const std::optional<int> n = number_in(program_.places, Expression::of(variable), most_places);
    if (!n) throw too_many_places();
    return slot::places + *n;
  }

  /// Adds it to the list, if it is not there and there is room.
  static std::optional<int> number_in(std::vector<Expression>& list, const Expression& part,
                                      int most) {
    const auto number = static_cast<int>(std::ranges::find(list, part) - list.begin());
    if (number < std::ssize(list)) return number;
    if (number >= most) return std::nullopt;
    list.push_back(part);
    return number;
  }

  int add(Instruction step, int to, const std::array<int, 3>& from) {
    if (to >= slot::count) throw InputError("they are nested too deep");
    step.to = static_cast<std::uint8_t>(to);
    std::ranges::transform(from, step.from.begin(),
                           [](int n) { return static_cast<std::uint8_t>(n); });
    program_.code.push_back(step);
    return to;
  }

  const Formulas& formulas_;
  SplitProgram program_;
};

}  // namespace

InputError too_many_places() {
  return InputError(fmt::format("they have more than {} parts that vary in space", most_places));
}

SplitProgram split(const Formulas& formulas) {
  return Splitter(formulas).split();
}

}  // namespace advecta::internal
