// A step of neighbouring rows: their boundary rules, the kernels, and their taps.
#pragma once

#include <span>
#include <vector>

#include "cpu/kernels.hpp"

namespace advecta::internal::cpu {

template <class Real>
class RowStepper {
 public:
  /// The sweeps must outlive the stepper.
  RowStepper(std::span<const Sweep<Real>> sweeps, Simd simd);

  /// The rules of the step before wait until now, when the neighbours have saved their taps.
  void step(int parity, Range ys, int z, bool rules_are_due) const;

 private:
  void collide_rows(int parity, Range ys, int z) const;
  const Real* copy_arrivals(const Strip<Real>& flow) const;
  Range batch_from(Index y, Index end) const;

  std::span<const Sweep<Real>> sweeps_;
  std::vector<Kernel<Real>> kernels_;
  bool flow_gives_weights_ = false;
  int reach_ = 1;
  Index batch_rows_ = 1;
};

/// Before a step of this parity.
template <class Real>
void apply_row_rules(const Sweep<Real>& sweep, int parity, Range ys, int z);

}  // namespace advecta::internal::cpu
