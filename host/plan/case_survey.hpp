// What the choice of time step and schemes needs to know about a case's fields.
#pragma once

#include "plan/advection.hpp"
#include "plan/inlet_survey.hpp"

namespace advecta::internal {

/// In the user's units, except for the radius.
struct PartSurvey {
  VelocitySurvey velocities;
  /// Of a Gaussian as smooth as the initial field, in cells; infinite where that is constant.
  Vector<double> radius{};
  std::optional<Divergence> divergence;  ///< of a given velocity that varies
  Advection advection;                   ///< of a scalar
  /// Of its velocity as the case gives it, with any divergence.
  double given_top_speed = 0;
  double given_rms_speed = 0;
};

struct CaseSurvey {
  std::vector<PartSurvey> parts;  ///< the flow first
  /// An estimate of the speed that forces and pressures will add to the flow.
  double driven_speed = 0;
  double channel_width = 0;
  double mean_density = 1;
  double density_spread = 0;  ///< the farthest that the initial density is from that, as a share
  InletSurvey inlets;         ///< of the flow
  double duration = 0;        ///< that the boundaries were surveyed for

  double top_speed() const;
};

/// `duration` is the length of the run.
CaseSurvey survey_speeds(const Domain& domain, double duration);

/// Adds the inlets and the advection, which takes longer.
void survey_boundaries(const Domain& domain, double duration, ArrayDevice& device,
                       const Notice& notice, CaseSurvey& survey);

/// On the scalar's own cells.
Field initial_scalar(const ScalarCase& scalar, const Grid& own, Precision precision);

}  // namespace advecta::internal
