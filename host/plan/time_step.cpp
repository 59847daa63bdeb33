#include "plan/time_step.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "advecta/error.hpp"
#include "plan/output_times.hpp"

namespace advecta::internal {
namespace {

constexpr Index most_steps_until_steady = 10'000'000;

/// Where only the steady state matters, it need not be small.
double most_diffusivity(const Domain& domain, const ScalarCase& scalar, double top_speed) {
  const Case& setup = domain.setup();
  const PartDomain& cells = domain.of(scalar);
  constexpr double usual = 0.1;
  if (!setup.time.until_steady || setup.flow || scalar.reacts()) return usual;
  if (scalar.scheme.preset == Preset::automatic) {
    // The steady state is reached soonest when the scheme's own inertia damps the slowest mode
    // critically.
    // Between materials, the fastest may be too inert by as much as the slowest is too slow.
    const double contrast =
        cells.materials ? cells.transport / cells.materials->diffusivities.least : 1;
    const double soonest = std::ranges::max(setup.box.whole()) / 20.0 * std::sqrt(contrast);
    // In it, a lattice speed u adds 3 u² to the diffusivity along the stream, on any grid.
    const double slow_enough = 0.02 * cells.transport / (std::abs(top_speed) * setup.box.spacing);
    return std::max(usual, std::min(soonest, slow_enough));
  }
  // The steady state of BGK depends on the step. At a rate of one, diffusion is that of plain
  // finite differences.
  if (scalar.scheme.preset == Preset::bgk && top_speed == 0)
    return Scheme::bgk(*scalar.model, usual).sound_speed_square() / 2;
  return usual;
}

/// The longest step that keeps each lattice quantity within its limit.
TimeStep longest_step(const Domain& domain, const StepLimits& limits) {
  const Case& setup = domain.setup();
  const double top_speed = limits.top_speed;
  const double h = setup.box.spacing;
  TimeStep step{std::numeric_limits<double>::infinity(), 0, {}};
  const auto limit = [&](double per_unit_time, double most, const std::string& what) {
    if (per_unit_time * step.length <= most || per_unit_time == 0) return;
    step.length = most / per_unit_time;
    step.reason = fmt::format("it keeps {} at {:.3g} or less in lattice units", what, most);
  };
  // A flow's error of compressibility grows with the square of its speed.
  if (!limits.follows_capacity) limit(top_speed / h, setup.flow ? 0.05 : 0.1, "the top speed");
  if (setup.flow) limit(setup.flow->transport / (h * h), 0.1, "the viscosity");
  for (const ScalarCase& scalar : setup.scalars) {
    const PartDomain& cells = domain.of(scalar);
    if (const auto own = limits.own.find(scalar.index); own != limits.own.end()) {
      if (own->second.length < step.length) step = own->second;
    } else {
      if (!scalar.velocity.is_at_rest())
        limit(top_speed / h / cells.least_capacity(), 0.1, "the top speed of " + scalar.name);
      limit(cells.transport / cells.least_capacity() / (h * h),
            most_diffusivity(domain, scalar, top_speed), "the diffusivity of " + scalar.name);
    }
    if (!scalar.reacts()) limit(scalar.decay, 0.02, "the decay of " + scalar.name);
  }
  // A reaction takes its own substeps, so it only needs enough steps for its course to be seen.
  if (const double longest = setup.time.end.value_or(0) / 200;
      longest > 0 && longest < step.length &&
      std::ranges::any_of(setup.scalars,
                          [](const ScalarCase& s) { return s.reacts() || s.is_still(); }))
    step = {longest, 0, "it follows the reactions in 200 steps"};
  const double stiff =
      std::min(limits.sound_speed > 0 ? h / (std::numbers::sqrt3 * limits.sound_speed) : INFINITY,
               limits.longest_step.value_or(INFINITY));
  return stiff < step.length ? TimeStep{stiff, 0, "it keeps the density within 2% of its mean"}
                             : step;
}

}  // namespace

TimeStep choose_time_step(const Domain& domain, const StepLimits& limits) {
  const TimeCase& time = domain.setup().time;
  return counted(domain.setup(),
                 time.step ? TimeStep{*time.step, 0, {}} : longest_step(domain, limits));
}

TimeStep counted(const Case& setup, TimeStep step) {
  const TimeCase& time = setup.time;
  if (!(step.length > 0) || !std::isfinite(step.length)) {
    throw InputError(time.citation +
                     ": no time step fits the sizes in this case; check their units");
  }
  step.count = time.steps.value_or(time.until_steady ? most_steps_until_steady : 0);
  const bool counts_steps = time.steps && !time.until_steady;
  if (!time.end && (counts_steps || !setup.output.has_times())) return step;
  const double span = time.end.value_or(shortest_gap(setup.output));
  const double count = std::ceil(span / step.length * (1 - 1e-9));
  if (count > 1e15) {
    throw InputError(fmt::format("{}: the run would take {:.3g} steps of {:.3g}; check the units",
                                 time.citation, count, step.length));
  }
  auto in_span = static_cast<Index>(count);
  if (!time.step && in_span > 0) {
    in_span = count_for_outputs(setup.output, span, in_span);
    step.length = span / static_cast<double>(in_span);
  }
  if (time.end) step.count = in_span;
  return step;
}

}  // namespace advecta::internal
