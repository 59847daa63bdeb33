// Taking steps in bursts, so that a run shows its progress and answers a signal soon.
#pragma once

#include "run/bursts.hpp"
#include "run/frame_writer.hpp"
#include "run/progress.hpp"

namespace advecta::internal {

class Pacer {
 public:
  /// The progress and the frames must outlive the pacer. `own_signal` gives the one that this rank
  /// has received, or zero.
  Pacer(Index first_step, Progress& progress, FrameWriter& frames, std::function<int()> own_signal)
      : first_step_(first_step),
        progress_(progress),
        frames_(frames),
        own_signal_(std::move(own_signal)) {}

  /// Takes about a second's worth of the steps at most.
  void take_steps(Simulation& simulation, Index steps);

  /// The one that any rank had received by the end of the last burst, or zero.
  int signal() const { return signal_; }
  /// Spent in the steps.
  double seconds() const { return seconds_; }
  /// In MLUPS.
  double speed() const { return mlups(updates_, seconds_); }

 private:
  Index first_step_;
  Progress& progress_;
  FrameWriter& frames_;
  std::function<int()> own_signal_;
  Stopwatch clock_;
  Bursts bursts_;
  double seconds_ = 0;
  double updates_ = 0;
  int signal_ = 0;
};

}  // namespace advecta::internal
