#include "plan/plan_text.hpp"

#include <fmt/format.h>

namespace advecta::internal {

std::string part_heading(const PartPlan& part) {
  const std::string& fallback = part.choice.fallback;
  return fmt::format("{}: {}, scheme {}{}{}", part.name, part.regime.model->lattice,
                     part.choice.name, fallback.empty() ? "" : " (" + fallback + ")",
                     part.has_head_start ? "; it starts from an estimate of its steady state" : "");
}

std::string time_text(const Plan& plan) {
  return fmt::format(
      "{}{} steps of {:g}{}", plan.setup().time.until_steady ? "until steady, at most " : "",
      plan.steps, plan.units.time,
      plan.time_step_reason.empty() ? ""
                                    : "; the step was chosen because " + plan.time_step_reason);
}

}  // namespace advecta::internal
