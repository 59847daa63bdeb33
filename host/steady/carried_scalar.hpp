// A scalar that takes part in the rounds of a buoyant flow.
#pragma once

#include "steady/flow_correction.hpp"

namespace advecta::internal {

/// It takes the flow's plain steps, and is corrected as the momentum is. Its vectors are in the
/// order of the flow's.
class CarriedScalar {
 public:
  static double device_bytes(double cells, int dimensions) {
    return Multigrid::device_bytes(cells, dimensions) + cells * (sizeof(int) + 4 * sizeof(double));
  }

  /// All that it refers to must outlive it. `correction` must have been linearised.
  CarriedScalar(Solver& solver, int index, const Part& part, const Boundaries& boundaries,
                const FlowCorrection& correction, Precision precision);

  /// Whether a boundary pulls each connected part towards a value. Otherwise a correction could
  /// change a total that steps would keep.
  bool is_grounded() const { return is_grounded_; }

  /// As `FlowCorrection::linearise`.
  void linearise(const Field& velocity, double time);
  void begin_window();
  /// Corrects it for what it has gained in so many steps since then. Returns the correction over
  /// the variation of the values, or zero if it is within their `rounding`.
  double correct(int steps, const int* node_of, double rounding);
  const DeviceArray<double>& last_correction() const { return change_; }
  double sweeps() const { return sweeps_ + (multigrid_ ? multigrid_->sweeps() : 0); }

 private:
  void collect_values(const DeviceArray<double>& to);

  Solver& solver_;
  int index_;
  const Part& part_;
  const FlowCorrection& flow_;
  std::vector<std::uint8_t> held_;  ///< the sides of each cell that pull it, as bits
  bool is_grounded_ = true;
  double count_;  ///< of the cells of all ranks
  DeviceField values_;
  DeviceArray<int> places_;
  DeviceArray<double> gain_;
  DeviceArray<double> change_;
  std::optional<Multigrid> multigrid_;
  double sweeps_ = 0;  ///< of earlier multigrids
  double widest_ = 0;  ///< variation or correction so far
};

}  // namespace advecta::internal
