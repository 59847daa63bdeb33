// What the velocities on a flow's boundaries push through it, in the user's units.
#pragma once

#include "domain/domain.hpp"

namespace advecta::internal {

/// All speeds are across the boundary.
struct InletSurvey {
  double top_speed = 0;
  double mean_speed = 0;  ///< over the sides that it crosses, at its highest
  double acceleration = 0;
  double jump = 0;    ///< at the start, from the initial velocity
  double length = 0;  ///< of the box, along the direction of an inlet

  /// Whether each is on a face, and has a path to a boundary with a given pressure.
  bool all_drain = true;
  /// Says which cannot balance; empty if they all can.
  std::string imbalance;
};

InletSurvey survey_inlets(const Grid& grid, const FlowCase& flow, const Boundaries& boundaries,
                          double duration);

}  // namespace advecta::internal
