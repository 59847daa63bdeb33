// The one time loop. The program, the library and the tests differ only in its observers.
#pragma once

#include <functional>

#include "simulation/simulation.hpp"

namespace advecta::internal {

/// Gives the first step after `step` at which something is due.
using Schedule = std::function<Index(Index step)>;

inline constexpr Index never = std::numeric_limits<Index>::max();

/// The multiples of `interval`; never, if that is zero.
inline Schedule every(Index interval) {
  return [=](Index step) { return interval > 0 ? (step / interval + 1) * interval : never; };
}

/// The steps nearest to the multiples of `interval`, which is in steps too.
inline Schedule about_every(double interval) {
  if (interval == 0) return every(0);
  return [=](Index step) {
    const double count = std::floor((static_cast<double>(step) + 0.5) / interval) + 1;
    return std::max<Index>(step + 1, std::llround(std::min(count * interval, 1e18)));
  };
}

/// The steps nearest to these times, which are in order.
inline Schedule at_times(std::vector<double> times, double time_step) {
  return [times = std::move(times), time_step](Index step) -> Index {
    const auto step_of = [=](double time) {
      return std::llround(std::min(time / time_step, 1e18));
    };
    const auto next = std::ranges::upper_bound(times, step, {}, step_of);
    return next == times.end() ? never : step_of(*next);
  };
}

struct Observer {
  Schedule next;  ///< if it is empty, the observer acts whenever the loop stops
  std::function<void()> act;
};

struct TimeLoop {
  Simulation& simulation;
  /// Those that are due at the same step act in this order.
  std::vector<Observer> observers;
  std::function<bool()> is_done = [] { return false; };
  /// It may take fewer steps than it is asked for, and rounds may take a few more.
  std::function<void(Simulation&, Index steps)> take_steps = &Simulation::advance;

  void run_to(Index last_step) const {
    while (simulation.step() < last_step && !is_done()) {
      std::vector<Index> due;
      Index stop = last_step;
      for (const Observer& observer : observers) {
        due.push_back(observer.next ? observer.next(simulation.step()) : never);
        stop = std::min(stop, due.back());
      }
      take_steps(simulation, stop - simulation.step());
      for (std::size_t i = 0; i < observers.size(); ++i) {
        if (due[i] <= simulation.step() || !observers[i].next) observers[i].act();
      }
    }
  }
};

/// For a watch that knows when its next look is due. The watch must outlive the observer.
template <class Watch>
Observer observer_of(Watch& watch) {
  return {[&watch](Index) { return watch.next_look(); }, [&watch] { watch.look(); }};
}

}  // namespace advecta::internal
