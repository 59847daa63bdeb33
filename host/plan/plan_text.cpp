#include "plan/plan_text.hpp"

#include <fmt/format.h>

namespace advecta::internal {

std::string part_heading(const PartPlan& part) {
  if (part.regime.model->is_still()) return part.name + ": it stays in its cell";
  const std::string& fallback = part.choice.fallback;
  return fmt::format("{}: {}, scheme {}{}", part.name, part.regime.model->lattice, part.choice.name,
                     fallback.empty() ? "" : " (" + fallback + ")");
}

std::string method_text(const Plan& plan) {
  constexpr std::array ways{"plain steps", "long steps", "implicit steps",
                            "rounds of steps and multigrid"};
  return fmt::format("method {}: {}{}, because {}", name_of(plan.method),
                     ways.at(static_cast<std::size_t>(plan.method)),
                     plan.problem.precision != plan.setup().precision ? " in float64" : "",
                     plan.method_reason);
}

std::string time_text(const Plan& plan) {
  if (plan.method == Method::implicit)
    return fmt::format("until t={:g}, in steps that are multiples of {:g}", plan.duration(),
                       plan.units.time);
  if (plan.method == Method::steady && !plan.setup().flow)
    return fmt::format("until steady, at most {} steps", plan.steps);
  return fmt::format(
      "{}{} steps of {:g}{}", plan.setup().time.until_steady ? "until steady, at most " : "",
      plan.steps, plan.units.time,
      plan.time_step_reason.empty() ? ""
                                    : "; the step was chosen because " + plan.time_step_reason);
}

}  // namespace advecta::internal
