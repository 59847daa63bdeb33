// A run that writes nothing: for the library, for comparisons and for the tests.
#pragma once

#include "diagnostics/density.hpp"
#include "diagnostics/divergence.hpp"
#include "parallel/stop_request.hpp"
#include "run/bursts.hpp"
#include "run/progress.hpp"

namespace advecta::internal {

class SilentRun {
 public:
  /// The simulation must outlive the run.
  explicit SilentRun(Simulation& simulation)
      : simulation_(simulation), divergence_(simulation), density_(simulation, false) {}

  void advance_to(Index step);
  /// It may end sooner, at a whole step. It shows its progress once it has taken a while.
  void advance_to(Index step, StopRequest& stop, const Progress::Display& display);
  /// Takes the plan's steps, or fewer if it asks for a steady state.
  void finish();
  /// Those of the plan, and those of the steps so far.
  std::vector<std::string> warnings() const;

 private:
  Simulation& simulation_;
  DivergenceWatch divergence_;
  DensityWatch density_;
  Bursts bursts_;
  std::optional<std::string> unsteadiness_;
};

}  // namespace advecta::internal
