// Noticing that a run has become steady.
#pragma once

#include "diagnostics/records.hpp"

namespace advecta::internal {

/// Compares the fields a window of steps apart. How fast the changes shrink from window to window
/// says how much is still to come. That has to be within the tolerance of the field's variation,
/// and the fluxes have to balance, twice in a row. The windows grow with the run, so that sound
/// waves and rounding cannot hide a slow drift.
class SteadyWatch {
 public:
  /// Of a part, at the last look.
  struct Trend {
    double rate = 0;  ///< of its change, per step
    double total = 0;
    double widest = 0;  ///< the largest variation or change so far
  };
  struct State {
    double tolerance = 0;
    Index last_look = 0;
    Index window = 0;
    int passes = 0;
    std::vector<Trend> trends;  ///< by part
  };

  SteadyWatch(Simulation& simulation, double tolerance);
  /// Goes on from an earlier watch.
  SteadyWatch(Simulation& simulation, double tolerance, State state, std::vector<Field> fields);

  /// The step at which to call `look`.
  Index next_look() const { return state_.last_look + state_.window; }
  void look();
  bool is_steady() const { return state_.passes >= 2; }

  /// For a run that has ended, if it is not steady.
  std::optional<std::string> warning() const {
    if (is_steady()) return std::nullopt;
    return "the run reached its limit before it was steady" +
           (obstacle_.empty() ? "" : ": " + obstacle_);
  }

  const State& state() const { return state_; }
  /// Of each part, at the last look.
  const std::vector<Field>& fields() const { return fields_; }

 private:
  Field watched_field(int part);
  std::string look_at(int part);

  Simulation& simulation_;
  State state_;
  std::vector<Field> fields_;
  std::string obstacle_;
};

}  // namespace advecta::internal
