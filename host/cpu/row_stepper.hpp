// A step of neighbouring rows: their boundary rules, the kernels, and their taps.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "cpu/gather_plan.hpp"
#include "cpu/kernels.hpp"

namespace advecta::internal::cpu {

/// By the list of cells that they are made of.
using GatherPlans = std::map<const FluidCell*, GatherPlan>;

template <class Real>
class RowStepper {
 public:
  /// The sweeps and the plans must outlive the stepper.
  RowStepper(std::span<const Sweep<Real>> sweeps, const GatherPlans& plans, Simd simd);

  /// The rules of the step before wait until now, when the neighbours have saved their taps. In
  /// sparse storage, `ys` must be whole bands.
  void step(int parity, Range ys, int z, bool rules_are_due) const;

 private:
  void collide_rows(int parity, Range ys, int z) const;
  void collide_band(int parity, int band, int z) const;
  template <class Open, class Close>
  void collide(Open open, Close close) const;
  const Real* copy_arrivals(const Strip<Real>& flow) const;
  Range batch_from(Index y, Index end) const;

  std::span<const Sweep<Real>> sweeps_;
  std::vector<Kernel<Real>> kernels_;
  std::vector<const GatherPlan*> plans_;  ///< of each sweep, in sparse storage
  bool flow_gives_weights_ = false;
  int reach_ = 1;
  Index batch_rows_ = 1;
};

/// Before a step of this parity.
template <class Real>
void apply_row_rules(const Sweep<Real>& sweep, int parity, Range ys, int z);

}  // namespace advecta::internal::cpu
