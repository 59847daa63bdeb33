// Taking steps in bursts, so that a run shows its progress and answers a signal soon.
#pragma once

#include "platform/signals.hpp"
#include "platform/stopwatch.hpp"
#include "run/frame_writer.hpp"
#include "run/progress.hpp"

namespace advecta::internal {

class Pacer {
 public:
  /// The progress, the frames and the signals must outlive the pacer.
  Pacer(Index first_step, Progress& progress, FrameWriter& frames, const StopSignals& signals)
      : first_step_(first_step), progress_(progress), frames_(frames), signals_(signals) {}

  /// Takes about a second's worth of the steps at most.
  void take_steps(Simulation& simulation, Index steps);

  /// The one that any rank had received by the end of the last burst, or zero.
  int signal() const { return signal_; }
  Index first_step() const { return first_step_; }
  /// Spent in the steps.
  double seconds() const { return seconds_; }
  /// In MLUPS.
  double speed() const { return mlups(updates_, seconds_); }

 private:
  Index first_step_;
  Progress& progress_;
  FrameWriter& frames_;
  const StopSignals& signals_;
  Stopwatch clock_;
  Index burst_ = 6;
  double seconds_ = 0;
  double updates_ = 0;
  int signal_ = 0;
};

}  // namespace advecta::internal
