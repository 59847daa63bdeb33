// How much of a scalar's mixing is real.
#pragma once

#include "simulation/simulation.hpp"

namespace advecta::internal {

/// Mixing destroys c². These are sums over the run so far.
struct Mixing {
  double explained = 0;  ///< by the given diffusivity
  double destroyed = 0;
  double noise = 0;  ///< what rounding could account for
  double steep = 0;  ///< as in `Squares`

  /// Nothing before the first look. It is one if nothing was mixed.
  std::optional<double> resolved_share() const {
    if (noise == 0) return std::nullopt;
    return destroyed > std::max(noise, explained) ? explained / destroyed : 1;
  }
};

/// It takes the budget of single steps, ever further apart, and lets each stand for those around
/// it. In a run until steady only the last one counts.
class MixingWatch {
 public:
  /// Both must outlive the watch. There are sums for each part.
  MixingWatch(Simulation& simulation, std::vector<Mixing>& sums)
      : simulation_(simulation), sums_(sums), last_step_(simulation.step()) {}

  /// It depends on the step alone, so a restart sees the same.
  Index next_look() const;
  void look();
  void take_last_look();

 private:
  void add(double steps);

  Simulation& simulation_;
  std::vector<Mixing>& sums_;
  std::vector<Squares> before_;  ///< by part, if a step is being watched
  Index last_step_;
};

/// Nothing if the grid resolves the mixing. `range` is that of the scalar's values.
std::optional<std::string> mixing_warning(const Plan& plan, int part, const Mixing& mixing,
                                          double range);

}  // namespace advecta::internal
