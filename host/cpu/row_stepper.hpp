// A step of neighbouring rows: their boundary rules, the kernel, and their taps.
#pragma once

#include "cpu/kernels.hpp"

namespace advecta::internal::cpu {

template <class Real>
class RowStepper {
 public:
  /// The sweep must outlive the stepper.
  RowStepper(const Sweep<Real>& sweep, Simd simd);

  /// The rules of the step before wait until now, when the neighbours have saved their taps.
  void step(int parity, Range ys, int z, bool rules_are_due) const;
  void apply_rules(int parity, Range ys, int z) const;

 private:
  void save_taps(int parity, Range ys, int z) const;
  Range batch_from(Index y, Index end) const;

  const Sweep<Real>& sweep_;
  RowKernel<Real> kernel_;
  Index batch_rows_;
};

}  // namespace advecta::internal::cpu
