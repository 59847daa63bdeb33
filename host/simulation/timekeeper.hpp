// The few numbers of each step through which a device follows the time.
#pragma once

#include "links/link_phases.hpp"
#include "simulation/cell_formulas.hpp"
#include "simulation/pulse.hpp"

namespace advecta::internal {

struct Timekeeper {
  double time_step = 1;
  Index first_step = 0;                      ///< at which the solver was made
  std::vector<std::optional<Pulse>> pulses;  ///< by part, like the next
  std::vector<LinkPhases> links;
  std::map<int, ValueRange> growths;  ///< of the bounds in a step, by part
  std::vector<ProgramTiming> programs;
  std::optional<Index> instant;  ///< the step at which time stands still, during rounds

  Moment moment_at(Index steps_taken) const;

 private:
  Moment::OfProgram evaluations(const ProgramTiming& program, double time) const;
};

}  // namespace advecta::internal
