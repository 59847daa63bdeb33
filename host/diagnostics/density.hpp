// Noticing that a flow is squeezed, as the incompressible fluid that it stands for would not be.
#pragma once

#include "simulation/simulation.hpp"

namespace advecta::internal {

/// The density of a flow has proved a chosen time step too long.
struct StepTooLong {
  double better_step = 0;
  std::string message;
};

class DensityWatch {
 public:
  /// `peak` is that of the run so far. A watch that `may_stop` the run throws `StepTooLong` where a
  /// shorter step would help.
  DensityWatch(Simulation& simulation, bool may_stop, double peak = 0)
      : simulation_(simulation), may_stop_(may_stop), peak_(peak) {}

  /// It depends on the step alone, so a restart sees the same.
  Index next_look() const;
  void look() { look(false); }
  void take_last_look() { look(true); }

  /// The largest share by which the density has left its mean. On the way to a steady state only
  /// the latest counts.
  double peak() const { return peak_; }
  std::optional<std::string> warning() const;

 private:
  void look(bool is_last);
  double better_step() const;

  Simulation& simulation_;
  bool may_stop_;
  double peak_;
};

}  // namespace advecta::internal
