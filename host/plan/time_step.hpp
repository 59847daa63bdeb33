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
  /// Whether a scalar with a capacity above one may take longer steps for that.
  bool follows_capacity = false;
  std::map<int, TimeStep> own;  ///< by part, in place of the limits on its speed and diffusivity
};

TimeStep choose_time_step(const Domain& domain, const StepLimits& limits);

/// Gives a step its count. One that was chosen is shortened to land on the end and the outputs.
TimeStep counted(const Case& setup, TimeStep step);

}  // namespace advecta::internal
