// Rounds until a flow is steady. The clock counts their steps. docs/methods.md has the method.
#pragma once

#include "linear/anderson.hpp"
#include "steady/carried_scalar.hpp"
#include "steady/flow_correction.hpp"
#include "steady/shortcut.hpp"

namespace advecta::internal {

/// A round takes a few plain steps, corrects their mean by what the cells still gain, and mixes the
/// result with those of the last rounds. A buoyant flow has several steady states too often
/// for that. So its rounds are not mixed, and follow its course in long steps. All ranks must make
/// the same calls.
class FlowSearch final : public Shortcut {
 public:
  /// In lattice units.
  struct Goal {
    double tolerance = 0;                      ///< of the velocity's error, over its variation
    double rounding = 0;                       ///< of the populations, as a share
    Precision precision = Precision::float32;  ///< of the solver
    Index last_step = 0;
    double top_speed = 0;  ///< an estimate
    double width = 0;      ///< of the channels
  };

  static double device_bytes(double cells, int dimensions, std::size_t scalars) {
    return static_cast<double>(scalars) * CarriedScalar::device_bytes(cells, dimensions) +
           FlowCorrection::device_bytes(cells, dimensions) + cells * sizeof(int) +
           (1 + dimensions) * (3 * cells * sizeof(double) + Anderson::device_bytes(cells));
  }

  /// The solver and the parts must outlive this. The flow is the first.
  FlowSearch(Solver& solver, std::span<const Part> parts,
             std::span<const Boundaries* const> boundaries, const Goal& goal);

  /// For a flow at its start. The unit is the pressure that doubles the lattice's density.
  void spread_pressure(double pressure_unit);

  Index advance(Index now, Index wanted, const SetClock& /*set_clock*/) override;
  bool is_near_its_end() const override {
    return !changes_.empty() && changes_.back() < 0.02 * widest_;
  }
  Work work() override;

 private:
  /// Of the velocity, over all ranks.
  struct Speeds {
    double typical = 0;    ///< the root mean square
    double variation = 0;  ///< the same about the mean
    double top = 0;        ///< of a component
  };

  /// Plain steps from a disturbed steady state.
  struct Trial {
    double size = 0;  ///< of the disturbance
    Index interval = 0;
    Index last_look = 0;
    Index end = 0;
  };

  void take_steps(Index count);
  void take_window();
  void take_round();
  double correct_scalars();
  void judge(const Speeds& speeds, double change, double of_scalars);
  void disturb(const Speeds& speeds);
  void follow_disturbance(Index most_steps);
  bool balances();
  double span_of_correction(double top_speed) const;
  void linearise(double top_speed, const Field& velocity);

  Extent::Sum extent(const DeviceArray<double>& vector) const;
  Speeds speeds_of(const FlowVectors& vectors) const;
  FlowNodes nodes_of(const FlowVectors& vectors) const;
  /// to = Σ factor · vectors
  void combine(const FlowVectors& to,
               std::initializer_list<std::pair<double, const FlowVectors&>> terms) const;

  Solver& solver_;
  const Part& flow_;
  Goal goal_;
  int adapting_steps_;  ///< of a round, before the next
  int averaged_steps_;
  EquilibriumSlopes slopes_;
  FlowCorrection correction_;
  std::deque<CarriedScalar> scalars_;
  double count_ = 0;  ///< of the fluid cells of all ranks
  DeviceArray<int> node_of_;
  FlowVectors start_;  ///< the moments before a round
  FlowVectors mean_;
  FlowVectors gain_;
  std::optional<Anderson> anderson_;
  double mean_density_ = 0;
  Index steps_ = 0;
  std::vector<double> changes_;  ///< of each round
  double widest_ = 0;            ///< variation or change so far
  double last_error_ = INFINITY;
  double mark_ = INFINITY;  ///< the change when it had last halved
  int rounds_since_mark_ = 0;
  std::optional<Trial> trial_;
  bool is_stable_ = false;  ///< as a trial has shown
};

}  // namespace advecta::internal
