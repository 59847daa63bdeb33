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

  /// It watches the first `parts`.
  SteadyWatch(Simulation& simulation, double tolerance, int parts);
  /// Goes on from an earlier watch.
  SteadyWatch(Simulation& simulation, double tolerance, int parts, State state,
              const std::vector<Field>& fields);

  /// The step at which to call `look`.
  Index next_look();
  void look();
  bool is_steady() const { return state_.passes >= 2 || rounds_are(Shortcut::State::settled); }
  /// Whether more steps would be of no use.
  bool has_ended() const {
    return is_steady() || keeps_changing_ || rounds_are(Shortcut::State::never_steady);
  }

  /// For a run that has ended, if it is not steady.
  std::optional<std::string> warning() const {
    if (is_steady()) return std::nullopt;
    if (keeps_changing_)
      return "the flow is unsteady: it keeps changing as much as it did long before. Give the case "
             "a time.end in place of until_steady";
    if (has_ended()) return simulation_.shortcut()->reason();
    return "the run reached its limit before it was steady" +
           (obstacle_.empty() ? "" : ": " + obstacle_);
  }

  State state() const;
  /// Of each part, at the last look. There are none while rounds judge themselves.
  std::vector<Field> fields() const;

 private:
  bool rounds_are(Shortcut::State state) const {
    return simulation_.shortcut() != nullptr && simulation_.shortcut()->state() == state;
  }
  void start();
  DeviceField watched_field(int part);
  std::string look_at(int part);
  void note_flow_change(double share);

  Simulation& simulation_;
  int parts_;
  State state_;
  std::vector<DeviceField> fields_;
  std::string obstacle_;
  /// The steps of the looks, and how much the flow had changed, over its widest variation.
  std::vector<std::pair<Index, double>> flow_changes_;
  bool keeps_changing_ = false;
};

}  // namespace advecta::internal
