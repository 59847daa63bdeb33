// What the choice of time step and schemes needs to know about a case's fields.
#pragma once

#include "plan/velocity_survey.hpp"

namespace advecta::internal {

/// In the user's units, except for the radius.
struct PartSurvey {
  VelocitySurvey velocities;
  /// Of a Gaussian as smooth as the initial field, in cells; infinite where that is constant.
  Vector<double> radius{};
  std::optional<Divergence> divergence;  ///< of a given velocity that varies
};

struct CaseSurvey {
  std::vector<PartSurvey> parts;  ///< the flow first
  /// An estimate of the speed that forces and pressures will add to the flow.
  double driven_speed = 0;
  double mean_density = 1;
  double density_spread = 0;  ///< the farthest that the initial density is from that, as a share

  double top_speed() const;
};

/// `duration` is the length of the run.
CaseSurvey survey_case(const Case& setup, double duration);

Field initial_scalar(const ScalarCase& scalar, const Grid& grid, Precision precision);

}  // namespace advecta::internal
