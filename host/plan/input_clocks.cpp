#include "plan/input_clocks.hpp"

#include "expression/interval.hpp"

#include "plan/formula_survey.hpp"

namespace advecta::internal {

InputClocks::InputClocks(const Case& setup, double step, Index steps) : step_(step), steps_(steps) {
  const auto add_profile = [&](const Profile& profile) {
    if (profile.formula()) {
      add(Node::of(*profile.formula()));
    } else if (profile.is_unsteady()) {
      are_all_ = false;
    }
  };
  for (const ScalarCase& scalar : setup.scalars) {
    add_profile(scalar.source);
    for (const Injection& injection : scalar.injections) add_profile(injection.rate);
    for (const Expression& reaction : reactions_of(scalar)) add(Node::of(reaction));
    scalar.boundaries.any_condition([&](const Condition& condition) {
      const std::optional<std::vector<Profile>> amounts = condition.linear_amounts();
      if (!amounts && condition.is_unsteady()) are_all_ = false;
      for (const Profile& amount : amounts.value_or(std::vector<Profile>())) add_profile(amount);
      return false;
    });
  }
}

/// The terms of a sum are watched one by one, so that a large one hides no small one.
void InputClocks::add(const Node& node) {
  if ((node.uses & Node::time) == 0) return;
  const bool is_sum = node.is(Binary::add) || node.is(Binary::subtract);
  if (node.uses == Node::time && !is_sum) {
    const double range = width_of(node.expression(), 0, steps_);
    if (!std::isfinite(range)) are_all_ = false;
    clocks_.push_back({node.expression(), range});
    return;
  }
  const bool is_linear = is_sum || node.is(Binary::multiply) || node.is(Binary::both) ||
                         node.is(Binary::either) || node.operands.size() == 3 ||
                         (node.is(Binary::divide) && (node.operands[1].uses & Node::time) == 0);
  if (!is_linear) are_all_ = false;
  for (const Node& operand : node.operands) add(operand);
}

double InputClocks::width_of(const Expression& formula, Index from, Index count) const {
  const ValueRange span{static_cast<double>(from) * step_,
                        static_cast<double>(from + count) * step_};
  return enclose(formula, [&](Variable) { return span; }).width();
}

Index InputClocks::smooth_span(Index from, Index most) const {
  constexpr double share = 0.2;
  const auto is_smooth = [&](Index count) {
    return std::ranges::all_of(clocks_, [&](const Clock& clock) {
      return width_of(clock.formula, from, count) <= share * clock.range;
    });
  };
  if (is_smooth(most)) return most;
  Index good = 1;
  for (Index bad = most; bad - good > 1;) {
    const Index middle = (good + bad) / 2;
    (is_smooth(middle) ? good : bad) = middle;
  }
  return good;
}

Index InputClocks::count_spans(Index most) const {
  Index count = 0;
  for (Index step = 0; step < steps_ && count < most; ++count)
    step += smooth_span(step, steps_ - step);
  return count;
}

double slight_change(const Plan& plan, const ScalarCase& scalar) {
  const PartDomain& own = plan.domain->of(scalar);
  const double per_step =
      plan.units.time / (own.materials ? range_of(own.materials->capacity, own.grid).most : 1);
  double change = 0;
  const auto add = [&](const Profile& profile, double factor) {
    if (!profile.is_unsteady()) return;
    const ValueRange range = enclose(profile.formula().value(), [&](Variable variable) {
      return variable == Variable::t ? ValueRange{0, plan.duration()}
                                     : range_in(own.grid, variable);
    });
    if (std::isfinite(range.width())) change = std::max(change, factor * range.width());
  };
  add(scalar.source, per_step);
  for (const Injection& injection : scalar.injections)
    add(injection.rate, per_step / own.grid.cell_volume());
  scalar.boundaries.any_condition([&](const Condition& condition) {
    // An amount that is no level is a flux or an ambient value, and the lesser reading is safe.
    const double factor =
        condition.level() != nullptr ? 1e-6 : std::min(1e-6, per_step / own.grid.spacing);
    for (const Profile& amount : condition.linear_amounts().value_or(std::vector<Profile>()))
      add(amount, factor);
    return false;
  });
  return change;
}

}  // namespace advecta::internal
