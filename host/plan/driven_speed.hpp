// Estimates of how fast a flow will become, in the user's units. They choose the time step and the
// speeds at which stability is checked, so their order of magnitude is what counts.
#pragma once

#include "plan/case_survey.hpp"

namespace advecta::internal {

/// Twice the fluid's volume over the area of its walls, which for a slit is its width. It is
/// infinite without walls.
double channel_width(const PartDomain& flow);

/// The highest speed that an inlet or a moving wall is given.
double top_boundary_speed(const Domain& domain, double duration);

/// What the force, the buoyancy and the differences of pressure add.
double estimate_driven_speed(const Domain& domain, const CaseSurvey& survey, double duration);

/// The speed of sound at which the density should stay within 2% of its mean.
double least_sound_speed(const Domain& domain, const CaseSurvey& survey, bool fits_inlets);

}  // namespace advecta::internal
