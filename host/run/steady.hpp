// Noticing that a run has become steady, and what its steady state says of the medium.
#pragma once

#include "run/records.hpp"

namespace advecta {

/// Compares the fields a window of steps apart. How fast the changes shrink from window to window
/// says how much is still to come, and that has to be within the tolerance twice in a row. The
/// windows grow with the run, so that sound waves and rounding cannot hide a slow drift.
class SteadyWatch {
 public:
  SteadyWatch(Simulation& simulation, double tolerance);

  /// The step at which to call `is_steady`.
  Index next_look() const { return last_look_ + window_; }
  bool is_steady();

 private:
  Field watched_field(int part);

  Simulation& simulation_;
  double tolerance_;
  Index last_look_ = 0;
  Index window_;
  int passes_ = 0;
  std::vector<Field> fields_;
  std::vector<double> rates_;  ///< of change, per step
};

/// Takes the plan's steps, or fewer if it asks for a steady state, and writes nothing.
void advance_to_end(Simulation& simulation);

/// Effective diffusivity and tortuosity, if the part is a scalar at rest between two fixed values;
/// permeability, if it is a flow driven through walls by a force or two pressures; else nothing.
/// `record` must be of the steady state.
Record medium_properties(const Plan& plan, int part, const PartRecord& record);

}  // namespace advecta
