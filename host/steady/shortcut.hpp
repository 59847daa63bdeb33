// A way to advance a simulation by rounds, in place of steps in time.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "advecta/internal/lattice/vocabulary.hpp"
#include "core/value_range.hpp"

namespace advecta::internal {

class Rounds;

/// What a process has done.
struct Work {
  Index steps = 0;  ///< of the lattice
  double sweeps = 0;
};

class Shortcut {
 public:
  enum class State {
    going,
    settled,
    never_steady,  ///< all has settled that can
    unproven,      ///< plain steps should go on from here, and judge for themselves
    given_up,      ///< plain steps should go on: from a scalar's values, or from a flow's start
  };

  /// Brings the sources and the boundaries to a step, and returns the bounds of each scalar there.
  using SetClock = std::function<std::vector<ValueRange>(Index step)>;

  virtual ~Shortcut() = default;

  /// From the step `now` of the clock towards the step `wanted`. Returns the step that it has
  /// reached, which may lie beyond.
  virtual Index advance(Index now, Index wanted, const SetClock& set_clock) = 0;

  /// Before that, rounds may pass states that no real run would.
  virtual bool is_near_its_end() const { return state_ != State::going; }
  virtual Work work() = 0;
  /// Null for a flow.
  virtual Rounds* scalar_rounds() { return nullptr; }

  State state() const { return state_; }
  /// What the user should know of why it has ended, if anything.
  const std::string& reason() const { return reason_; }

 protected:
  void end(State state, std::string reason = {}) {
    state_ = state;
    reason_ = std::move(reason);
  }

 private:
  State state_ = State::going;
  std::string reason_;
};

}  // namespace advecta::internal
