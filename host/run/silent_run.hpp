// A run that writes nothing: for the library, for comparisons and for the tests.
#pragma once

#include "diagnostics/divergence.hpp"

namespace advecta::internal {

class SilentRun {
 public:
  /// The simulation must outlive the run.
  explicit SilentRun(Simulation& simulation) : simulation_(simulation), divergence_(simulation) {}

  void advance_to(Index step);
  /// Takes the plan's steps, or fewer if it asks for a steady state.
  void finish();

 private:
  Simulation& simulation_;
  DivergenceWatch divergence_;
};

}  // namespace advecta::internal
