// The few numbers of each step through which a device follows the time.
#pragma once

#include "links/link_phases.hpp"
#include "simulation/pulse.hpp"

namespace advecta::internal {

struct Timekeeper {
  double time_step = 1;
  Index first_step = 0;                      ///< at which the solver was made
  std::vector<std::optional<Pulse>> pulses;  ///< by part, like the next
  std::vector<LinkPhases> links;
  std::vector<std::vector<Expression>> clocks;  ///< by program

  std::optional<Index> instant;  ///< the step at which time stands still, during rounds

  Moment moment_at(Index steps_taken) const {
    const Index step = instant.value_or(first_step + steps_taken);
    Moment moment{step == 0, instant.has_value(), static_cast<double>(step) * time_step};
    for (std::size_t part = 0; part < pulses.size(); ++part) {
      Moment::OfPart& now = moment.parts.emplace_back();
      now.phase = instant ? 0 : links[part].phase_before(step);
      const std::optional<Pulse>& pulse = pulses[part];
      if (!pulse) continue;
      const auto gain_at = [&](double ahead) {
        return pulse->gain({}, std::max(0.0, static_cast<double>(step) + ahead) * time_step);
      };
      now = {now.phase, gain_at(-0.5), gain_at(0), gain_at(0.5)};
    }
    for (const std::vector<Expression>& formulas : clocks) {
      std::ranges::transform(formulas, moment.clocks.emplace_back().begin(),
                             [&](const Expression& clock) { return clock({}, moment.time); });
    }
    return moment;
  }
};

}  // namespace advecta::internal
