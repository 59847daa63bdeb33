// A step of neighbouring rows: their boundary rules, the kernels, and their donors.
#pragma once

#include <functional>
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
  /// The stage and the plans must outlive the stepper.
  RowStepper(const Stage<Real>& stage, const GatherPlans& plans, Simd simd);

  /// The rules of the step before wait until now, when the neighbours have saved their donors. In
  /// sparse storage, `ys` must be whole bands.
  void step(int parity, Range ys, int z, bool rules_are_due) const;
  /// Only the programs.
  void run_programs(int parity, Range ys, int z) const;
  /// Lets `use` read and change the strips of the first part.
  using Visit = std::function<void(const Strip<Real>&)>;
  void visit(int parity, Range ys, int z, const Visit& use) const;

 private:
  template <class Work>
  void for_strips(int parity, Range ys, int z, Work work) const;
  template <class Open, class Close>
  void collide(Open open, Close close) const;
  template <class Open>
  std::span<const Strip<Real>> open_and_run_programs(Open open) const;
  const Real* copy_arrivals(const Strip<Real>& flow) const;
  Range batch_from(Index y, Index end) const;

  const Stage<Real>& stage_;
  std::span<const Sweep<Real>> sweeps_;
  ProgramKernel<Real> program_kernel_;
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
