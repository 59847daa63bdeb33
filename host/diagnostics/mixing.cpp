#include "diagnostics/mixing.hpp"

#include <fmt/format.h>

#include "core/percent.hpp"
#include "core/policy.hpp"
#include "simulation/time_loop.hpp"

namespace advecta::internal {
namespace {

/// A look costs as much as several steps.
Index look_after(Index look) {
  return look + std::clamp<Index>(3 * look, 16, std::max<Index>(400, look / 5));
}

/// The first look at this step or later, and the one before that.
Range looks_around(Index step) {
  Range looks{0, look_after(0)};
  while (looks.end < step) looks = {looks.end, look_after(looks.end)};
  return looks;
}

}  // namespace

Index MixingWatch::next_look() const {
  const auto on_links = [](const PartPlan& part) { return part.form.on_links; };
  if (takes_rounds(simulation_.method()) ||
      std::ranges::none_of(simulation_.plan().parts, on_links))
    return never;
  return before_.empty() ? looks_around(simulation_.step() + 1).end : simulation_.step() + 1;
}

void MixingWatch::look() {
  const Index step = simulation_.step();
  const Index last_step = std::exchange(last_step_, step);
  if (takes_rounds(simulation_.method())) {
    if (simulation_.method() == Method::implicit && step > last_step)
      add(static_cast<double>(step - last_step));
    return;
  }
  const Plan& plan = simulation_.plan();
  if (!before_.empty() && step > last_step) {
    const Range looks = looks_around(step - 1);
    add(static_cast<double>(look_after(looks.end) - looks.first) / 2);
    before_.clear();
  } else if (before_.empty() && looks_around(step).end == step) {
    for (int part = 0; part < std::ssize(plan.parts); ++part)
      before_.push_back(plan.parts[part].form.on_links ? simulation_.solver().squares(part)
                                                       : Squares{});
  }
}

void MixingWatch::take_last_look() {
  if (simulation_.method() == Method::steady && simulation_.work().steps > 0) add(1);
}

void MixingWatch::add(double steps) {
  const Plan& plan = simulation_.plan();
  const std::optional<double> tolerance = plan.setup().time.until_steady;
  const double rounding = plan.problem.precision == Precision::float32 ? 1e-7 : 1e-14;
  for (int part = 0; part < std::ssize(plan.parts); ++part) {
    if (!plan.parts[part].form.on_links) continue;
    const Squares now = simulation_.solver().squares(part);
    const Squares before = before_.empty() ? now : before_[part];
    const double unsolved = before_.empty() ? 2 * tolerance.value_or(1e-4) : 0;
    Mixing& sum = sums_[part];
    if (tolerance) sum = {};
    sum.explained += steps * before.explained;
    sum.steep += steps * before.steep;
    sum.destroyed += steps * (before.held - now.held + before.made + now.entered);
    sum.noise +=
        steps * ((unsolved + 100 * rounding) * (now.crossed + std::abs(now.made)) +
                 (before_.empty() ? 0 : rounding * now.held) + std::numeric_limits<double>::min());
  }
}

std::optional<std::string> mixing_warning(const Plan& plan, int part, const Mixing& mixing,
                                          double range) {
  if (plan.problem.parts[part].turbulence || plan.scalar_of_part(part)->velocity.is_at_rest())
    return std::nullopt;
  const double share = mixing.resolved_share().value_or(1);
  if (share >= policy::least_resolved_share) {
    // Along the grid nothing false is added, but a cell hides the gradients within it.
    const double jump = std::sqrt(mixing.steep / mixing.explained) / range;
    const bool is_uniform = range < 1e-4 * plan.parts[part].form.magnitude;
    if (is_uniform || !(jump > policy::most_resolved_jump)) return std::nullopt;
    return fmt::format(
        "{}: it diffuses in layers that are thinner than a cell, so its mixing and its fluxes at "
        "walls "
        "may be understated. Totals and residence times can still be right. Try a spacing of "
        "{:.1g} or less",
        plan.parts[part].name, plan.grid().spacing / 3);
  }
  // The false part falls about with the square of the spacing.
  constexpr double allowed = 1 / policy::least_resolved_share - 1;
  const double spacing =
      plan.grid().spacing * std::sqrt(allowed * std::max(share, 1e-3) / (1 - share));
  const bool could_be_held = plan.scalar_of_part(part)->velocity.is_from_flow() &&
                             plan.setup().flow.value().has_steady_inputs();
  return fmt::format(
      "{}: its mixing is overstated, since the diffusivity explains only {} of it. Totals and "
      "residence times can still be right. For the mixing, or a flux at a wall, try a spacing of "
      "about {:.1g}{}",
      plan.parts[part].name, percent(share), spacing * 0.8,
      could_be_held ? ", and 'steady: true' in the flow if it settles" : "");
}

}  // namespace advecta::internal
