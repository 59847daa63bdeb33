// Taking steps about a second's worth at a time.
#pragma once

#include "platform/stopwatch.hpp"
#include "simulation/simulation.hpp"

namespace advecta::internal {

class Bursts {
 public:
  struct Burst {
    Index steps = 0;
    double seconds = 0;
  };

  Burst take(Simulation& simulation, Index most_steps) const {
    const Index before = simulation.work().steps;
    const Stopwatch watch;
    // An implicit step is a burst of its own.
    simulation.advance(simulation.method() == Method::implicit ? most_steps
                                                               : std::min(most_steps, length_));
    simulation.wait();
    return {simulation.work().steps - before, watch.seconds()};
  }

  /// Temporal blocking needs a few steps at a time, however long they take.
  void learn(const Burst& last) {
    if (last.steps >= length_ && last.seconds < (length_ < 24 ? 3 : 0.5)) length_ *= 2;
  }

 private:
  Index length_ = 6;
};

}  // namespace advecta::internal
