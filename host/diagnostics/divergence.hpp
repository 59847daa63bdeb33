// Noticing that a run diverges, while its numbers still say where.
#pragma once

#include "simulation/simulation.hpp"

namespace advecta::internal {

/// A flow has diverged once its density is not positive or it outruns the lattice. A scalar has
/// once it is far larger than all that it started with and was given, gathered in one cell.
class DivergenceWatch {
 public:
  explicit DivergenceWatch(Simulation& simulation);

  /// Rounds watch themselves.
  Index next_look() const;
  /// Throws with the field, the step, the position and the likely cause.
  void look();

 private:
  enum class Health { sound, suspect, diverged };
  Health health_of(int part);

  Simulation& simulation_;
  Index first_step_;
  Index interval_;
  Index next_look_;
  bool follows_rounds_;              ///< which reach in a few steps what a supply needs many for
  std::vector<double> first_sizes_;  ///< by part
};

}  // namespace advecta::internal
