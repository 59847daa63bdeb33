#include "links/link_phases.hpp"

#include "expression/clock.hpp"

namespace advecta::internal {

LinkPhases::LinkPhases(const Plan& plan, int part) : time_step_(plan.units.time) {
  for (const Profile& input : plan.domain_of(part).boundaries.unsteady_inputs()) {
    if (const std::optional<Expression>& formula = input.formula()) quadrature_.add(*formula);
  }
  // The rules of the plain form also follow the velocity, and not linearly.
  if (const ScalarCase* scalar = plan.scalar_of_part(part);
      scalar != nullptr && !plan.parts[part].form.on_links) {
    if (scalar->velocity.is_from_flow() ? plan.domain_of(0).boundaries.is_unsteady()
                                        : scalar->velocity.is_unsteady())
      return;
  }
  ClockFinder finder(Dependence::affine);
  const auto is_not_linear = [&](const Condition& condition) {
    if (!condition.is_unsteady()) return false;
    const std::optional<std::vector<Profile>> amounts = condition.linear_amounts();
    if (!amounts) return true;
    for (const Profile& amount : *amounts) {
      if (const std::optional<Expression>& formula = amount.formula()) finder.add(*formula);
    }
    return false;
  };
  if (!plan.domain_of(part).boundaries.any_condition(is_not_linear)) clock_ = finder.clock();
}

std::vector<Instant> LinkPhases::nodes_in(Index step) const {
  const double from = static_cast<double>(step) * time_step_;
  return quadrature_.finer_than(from + time_step_ / 2, from, from + time_step_);
}

void LinkPhases::update_for_instant(LinkBuilder& builder, Index step) const {
  const double time = static_cast<double>(step) * time_step_;
  const std::vector<Instant> nodes =
      quadrature_.finer_than(time, std::max(0.0, time - time_step_), time);
  nodes.empty() ? builder.update(time) : builder.update_to_mean(nodes);
}

/// A link meets its boundary halfway through the step. The spans do not depend on where a run was
/// restarted.
Index LinkPhases::update(LinkBuilder& builder, Index step) {
  constexpr Index span = 256;
  const auto time_of = [&](Index n) {
    return static_cast<double>(n) * time_step_ + time_step_ / 2;
  };
  first_step_ = step / span * span;
  phases_.clear();
  if (const std::vector<Instant> nodes = nodes_in(step); !nodes.empty()) {
    builder.update_to_mean(nodes);
    return step + 1;
  }
  for (Index k = 0; k < span && clock_; ++k)
    phases_.push_back((*clock_)({}, time_of(first_step_ + k)));
  if (phases_.empty() || !std::ranges::all_of(phases_, [](double g) { return std::isfinite(g); })) {
    phases_.clear();
    builder.update(time_of(step));
    return step + 1;
  }
  auto [from, to] = std::ranges::minmax_element(phases_);
  if (std::abs(*to) < std::abs(*from)) std::swap(from, to);  // small amounts keep their digits
  builder.update(time_of(first_step_ + (from - phases_.begin())),
                 time_of(first_step_ + (to - phases_.begin())));
  const double origin = *from;
  const double width = *to - origin;
  for (double& g : phases_) g = width != 0 ? (g - origin) / width : 0;
  Index end = step + 1;
  while (end < first_step_ + span && nodes_in(end).empty()) ++end;
  return end;
}

}  // namespace advecta::internal
