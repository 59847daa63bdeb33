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
  /// One that `may_start_again` throws `StepTooLong` where a shorter step would help.
  explicit SilentRun(Simulation& simulation, bool may_start_again = false)
      : simulation_(simulation), divergence_(simulation), density_(simulation, may_start_again) {}

  void advance_to(Index step);
  /// It may end sooner, at a whole step. It shows its progress once it has taken a while.
  void advance_to(Index step, StopRequest& stop, const Progress::Display& display);
  /// Takes the plan's steps, or fewer if it asks for a steady state. Returns whether it has that.
  bool finish(const Progress::Display& display = {});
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
