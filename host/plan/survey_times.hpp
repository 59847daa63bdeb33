// The times at which the plan looks at an input that may change.
#pragma once

#include "boundary/boundaries.hpp"

namespace advecta::internal {

/// They are uneven, so that a period that divides the run is not always met in the same phase.
std::vector<double> spread_times(double duration);

/// Only the start, if the inputs are steady. Otherwise `spread_times`, and those of any peaks of
/// their formulas that lie well beyond what these would show.
std::vector<double> survey_times(std::span<const Profile> inputs, const Grid& grid,
                                 double duration);

inline std::vector<double> survey_times(const Profile& input, const Grid& grid, double duration) {
  return survey_times({&input, 1}, grid, duration);
}
inline std::vector<double> survey_times(const Boundaries& boundaries, const Grid& grid,
                                        double duration) {
  return survey_times(boundaries.unsteady_inputs(), grid, duration);
}

}  // namespace advecta::internal
