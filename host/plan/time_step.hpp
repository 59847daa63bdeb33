// Choosing the time step of a case in physical units.
#pragma once

#include "case/case.hpp"

namespace advecta::internal {

struct TimeStep {
  double length = 1;
  Index count = 0;
  std::string reason;  ///< empty if the case gave the step
};

/// `top_speed` is the highest that the case will meet, and `sound_speed` the least that its flow
/// needs, in the user's units.
TimeStep choose_time_step(const Case& setup, double top_speed, double sound_speed = 0);

}  // namespace advecta::internal
