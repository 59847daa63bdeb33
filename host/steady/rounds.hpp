// Solving the equations of `Settling` by rounds. docs/methods.md has the method.
#pragma once

#include <deque>

#include "linear/anderson.hpp"
#include "steady/unknown.hpp"

namespace advecta::internal {

/// A round takes a few passes, corrects the values by a cycle of multigrid on what the cells still
/// gain, and mixes the result with those of the last rounds. All ranks must make the same calls.
class Rounds {
 public:
  /// What a round did to a scalar.
  struct Progress {
    Extent::Sum values;
    Extent::Sum change;         ///< before the mixing
    Extent::Sum shift;          ///< the correction after the mixing
    double gain = 0;            ///< of all cells, in a step
    bool feeds_itself = false;  ///< whether a larger value makes more of it
  };

  /// What the multigrid and the vectors of a scalar take of the device's memory.
  static double device_bytes(double cells, int dimensions) {
    return Multigrid::device_bytes(cells, dimensions) + Anderson::device_bytes(cells) +
           cells * (sizeof(int) + 4 * sizeof(double));
  }

  /// The solver must outlive this.
  Rounds(Solver& solver, std::deque<Unknown> unknowns);

  int count() const { return static_cast<int>(unknowns_.size()); }
  Unknown& operator[](int k) { return unknowns_[k]; }
  /// For use between the calls of this class.
  const Unknown::Vector& scratch(int k) const { return work_[k].correction; }

  /// The passes of a round, before its correction.
  int window() const { return window_; }
  void set_window(int passes);
  bool is_at_rest() const { return is_at_rest_; }

  /// For a new problem, with this `Pass::rate`.
  void restart(double rate);

  /// `clamps` keeps the result within the bounds.
  std::vector<Progress> round(bool clamps);

  /// A pass that gives the scalars these values, and keeps their departures from equilibrium.
  void move_to(std::span<const Unknown::Vector> values, bool clamps);

  /// A pass that changes nothing, and finds the gains.
  void evaluate(bool clamps = false) { take({.clamps = clamps}, 1); }
  /// Passes with no correction.
  void relax(Index passes) { take({.share = relaxation}, passes); }

  /// Puts that of a scalar which reacts into its scratch.
  void collect_source(int k) {
    solver_.run_reactions(unknowns_[k].index(), 0);
    unknowns_[k].collect(unknowns_[k].arrays().source, scratch(k));
  }

  /// Of all cells of a scalar, in the last pass.
  double gain(int k);
  /// The same without the terms of an implicit step, which makes it the change of the total.
  double stored(int k);
  /// Half of all that crosses a scalar's boundaries, and of what is made and lost in sum.
  double turnover(int k, double gain);

  Index passes() const { return passes_; }
  double sweeps();

 private:
  /// Without it, closed eddies diverge at a high Péclet number.
  static constexpr double relaxation = 0.8;

  struct Work {
    Unknown::Vector values;
    Unknown::Vector right;
    Unknown::Vector correction;
  };
  /// Scalars that react are mixed together, and each of the others alone.
  struct Mixture {
    std::vector<int> members;
    Anderson anderson;
  };

  void take(Pass pass, Index count);
  bool set_loss(int k);

  Solver& solver_;
  std::deque<Unknown> unknowns_;
  std::vector<Work> work_;
  std::vector<Mixture> mixtures_;
  bool is_at_rest_ = true;
  int window_ = 1;
  double rate_ = -1;
  Index passes_ = 0;
};

}  // namespace advecta::internal
