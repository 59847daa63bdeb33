#include "diagnostics/density.hpp"

#include <fmt/format.h>
#include <bit>
#include <cmath>

#include "core/percent.hpp"
#include "simulation/time_loop.hpp"

namespace advecta::internal {
namespace {

constexpr double chosen_limit = 0.02;
constexpr double given_limit = 0.05;
constexpr double passing_limit = 0.1;  // on the way to a steady state

}  // namespace

Index DensityWatch::next_look() const {
  if (!simulation_.plan().setup().flow) return never;
  const auto doubling =
      static_cast<Index>(std::bit_floor(static_cast<std::uint64_t>(simulation_.step() / 12)));
  return every(12 * std::clamp<Index>(doubling, 1, 16))(simulation_.step());
}

void DensityWatch::look(bool is_last) {
  const Plan& plan = simulation_.plan();
  const Shortcut* rounds = simulation_.shortcut();
  if (!plan.setup().flow || (rounds != nullptr && !rounds->is_near_its_end())) return;
  const Statistics& flow = simulation_.statistics(0);
  const double now = std::max(-flow.min, flow.max) - plan.density_spread;
  const bool is_passing = plan.setup().time.until_steady.has_value();
  peak_ = std::max(is_passing ? 0 : peak_, now);
  if (!may_stop_ || !plan.may_shorten_step ||
      peak_ <= (is_passing && !is_last && rounds == nullptr ? passing_limit : chosen_limit))
    return;
  throw StepTooLong{
      better_step(),
      fmt::format("flow: with a step of {:g}, its density was {} from its mean at t={:g}; so "
                  "the run started again with a shorter step",
                  plan.units.time, percent(peak_), simulation_.time())};
}

/// The change of density goes with the square of the step, and may not have stopped growing.
double DensityWatch::better_step() const {
  const Plan& plan = simulation_.plan();
  const double share = std::sqrt(chosen_limit / 2 / std::min(peak_, 1.0));
  // The way of rounds depends a little on the ranks, and the step should not.
  return plan.units.time *
         (takes_rounds(plan.method) ? std::exp2(std::round(4 * std::log2(share)) / 4) : share);
}

std::optional<std::string> DensityWatch::warning() const {
  const Plan& plan = simulation_.plan();
  if (peak_ <= (plan.setup().time.step ? given_limit : chosen_limit)) return std::nullopt;
  return fmt::format(
      "flow: its density was {} from its mean, so the fluid was squeezed, and its flow rates "
      "are off too. Unless the boundaries fill or drain it, a time.step of {:.2g} mends that",
      percent(peak_), better_step());
}

}  // namespace advecta::internal
