// A way to advance the scalars by rounds, in place of steps in time.
#pragma once

#include <string>

#include "steady/rounds.hpp"

namespace advecta::internal {

class Shortcut {
 public:
  enum class State {
    going,
    settled,
    never_steady,  ///< all has settled that can
    given_up,      ///< the solver holds the best values, from which plain steps should go on
  };

  /// Brings the sources and the boundaries to a step, and returns the bounds of each scalar there.
  using SetClock = std::function<std::vector<ValueRange>(Index step)>;

  virtual ~Shortcut() = default;

  /// From the step `now` of the clock towards the step `wanted`. Returns the step that it has
  /// reached, which may lie beyond.
  virtual Index advance(Index now, Index wanted, const SetClock& set_clock) = 0;

  State state() const { return state_; }
  /// Why it has given up, or why there is no steady state.
  const std::string& reason() const { return reason_; }
  Rounds& rounds() { return rounds_; }

 protected:
  /// `values` are those of each scalar, less its background.
  Shortcut(Rounds rounds, std::span<const Field> values) : rounds_(std::move(rounds)) {
    for (int k = 0; k < rounds_.count(); ++k)
      rounds_[k].write(kept_.emplace_back(rounds_[k].new_vector()), rounds_[k].at_nodes(values[k]));
  }

  /// Copies the present values to those that are kept.
  void keep() {
    for (int k = 0; k < rounds_.count(); ++k)
      rounds_[k].collect(rounds_[k].arrays().value, kept_[k]);
  }
  const std::vector<Unknown::Vector>& kept() const { return kept_; }

  void end(State state, std::string reason = {}) {
    state_ = state;
    reason_ = std::move(reason);
  }

  void give_up(std::string reason) {
    rounds_.move_to(kept_, true);
    end(State::given_up, std::move(reason));
  }

 private:
  Rounds rounds_;
  std::vector<Unknown::Vector> kept_;  ///< the last values that could be trusted
  State state_ = State::going;
  std::string reason_;
};

}  // namespace advecta::internal
