// Choosing the time step of a case in physical units.
#pragma once

#include "domain/domain.hpp"

namespace advecta::internal {

struct TimeStep {
  double length = 1;
  Index count = 0;
  std::string reason;  ///< empty if the case gave the step
};

/// In the user's units.
struct StepLimits {
  double top_speed = 0;    ///< the highest that the case will meet
  double sound_speed = 0;  ///< the least that its flow needs
  std::optional<double> longest_step;
};

TimeStep choose_time_step(const Domain& domain, const StepLimits& limits);

}  // namespace advecta::internal
