// Noticing that a run has become steady, and what its steady state says of the medium.
#pragma once

#include "run/records.hpp"

namespace advecta {

/// Compares the fields a window of steps apart. If the changes shrink by a factor r from window to
/// window, then change · r/(1 − r) is still to come, and that too has to be within the tolerance.
class SteadyWatch {
 public:
  SteadyWatch(Simulation& simulation, double tolerance);

  Index window() const { return window_; }

  /// To be called after each window.
  bool is_steady();

 private:
  Field watched_field(int part);

  Simulation& simulation_;
  double tolerance_;
  Index window_;
  std::vector<Field> fields_;
  std::vector<double> changes_;
};

/// Takes the plan's steps, or fewer if it asks for a steady state, and writes nothing.
void advance_to_end(Simulation& simulation);

/// Effective diffusivity and tortuosity, if the part is a scalar at rest between two fixed values;
/// permeability, if it is a flow driven through walls by a force or two pressures; else nothing.
/// `record` must be of the steady state.
Record medium_properties(const Plan& plan, int part, const PartRecord& record);

}  // namespace advecta
