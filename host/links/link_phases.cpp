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
  // Values of the clock, each with its time.
  std::pair<double, double> from{INFINITY, 0};
  std::pair<double, double> to{-INFINITY, 0};
  for (Index n = first_step_; n < first_step_ + span && clock_; ++n) {
    std::vector<Instant> nodes = nodes_in(n);
    phases_.push_back(mean_of(*clock_, nodes, time_of(n)));
    if (nodes.empty()) nodes = {{time_of(n)}};
    for (const Instant& node : nodes) {
      from = std::min(from, {(*clock_)({}, node.time), node.time});
      to = std::max(to, {(*clock_)({}, node.time), node.time});
    }
  }
  if (phases_.empty() || !std::ranges::all_of(phases_, [](double g) { return std::isfinite(g); })) {
    phases_.clear();
    const std::vector<Instant> nodes = nodes_in(step);
    nodes.empty() ? builder.update(time_of(step)) : builder.update_to_mean(nodes);
    return step + 1;
  }
  if (std::abs(to.first) < std::abs(from.first))
    std::swap(from, to);  // small amounts keep their digits
  builder.update(from.second, to.second);
  const double width = to.first - from.first;
  for (double& g : phases_) g = width != 0 ? (g - from.first) / width : 0;
  return first_step_ + span;
}

}  // namespace advecta::internal
