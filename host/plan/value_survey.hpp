// What values a scalar is given.
#pragma once

#include "domain/domain.hpp"

namespace advecta::internal {

/// In the user's units.
struct ValueSurvey {
  ValueRange initial;
  ValueRange held;            ///< the finite values towards which the boundaries pull
  ValueRange given;           ///< both
  ValueRange pushed;          ///< open on each side towards which a source or a flux pushes
  double largest_supply = 0;  ///< that those add to a cell's value in a unit of time
  /// In cells, of a Gaussian as sharp as the sharpest place in the initial field or the source. It
  /// is zero unless the box is periodic.
  double finest_radius = 0;

  // From interval arithmetic on the formulas that the device evaluates.
  ValueRange pushed_by_formulas;  ///< what their sources add to the bounds
  double supply_bound = 0;        ///< they never add more in a unit of time
  bool is_never_negative = false;
  /// For a scalar that only reactions make: the size of the values that it is made from.
  double borrowed_magnitude = 0;

  bool is_smooth() const { return finest_radius >= 2; }
};

/// Of each scalar. `duration` is the length of the run.
std::vector<ValueSurvey> survey_values(const Domain& domain, double duration);

}  // namespace advecta::internal
