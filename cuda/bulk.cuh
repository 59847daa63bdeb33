// The fused collide-and-stream kernels.
#pragma once

#include <cuda_runtime.h>

#include "advecta/internal/kernel/sweep.hpp"

namespace advecta::internal::cuda {

struct Step {
  int parity = 0;
  bool rules_are_due = false;  ///< they have not been applied since the last step
  int table = 0;               ///< the sweep's slot in constant memory
};

/// The entries of a `Relaxation`, in either precision.
union TableSlot {
  Weights<float> single;
  Weights<double> twice;

  template <class Real>
  ADVECTA_INLINE const Real* as() const {
    if constexpr (std::is_same_v<Real, float>)
      return single.data();
    else
      return twice.data();
  }
};

/// So many fit into the 64 kB of constant memory that each file of kernels has.
inline constexpr int table_slots = 84;

// Where those of the two files begin, on the current GPU.
TableSlot* bulk_tables_on_gpu();
TableSlot* link_tables_on_gpu();

/// A `KernelChoice`. Memory sets the pace, so few kernels are special: that with no drive, which
/// has fewer registers and knows no solid, and in float32 the link form of a default case.
template <class Real>
constexpr KernelSpec kernel_on_gpu(KernelSpec spec) {
  const ModelTraits traits = traits_of(spec);
  const bool is_steady = spec.weighting == Weighting::steady;
  const bool is_paired = spec.collision == Operator::two_rates &&
                         (spec.weighting == Weighting::flow ||
                          (is_steady && (traits.suits_a_flow || !traits.has_diagonals)));
  const bool follows_flux =
      spec.collision == Operator::cell_rates && is_steady && !traits.has_diagonals;
  const bool is_default = sizeof(Real) == 4 && (is_paired || follows_flux);
  if (spec.collision == Operator::two_rates && !is_default) spec.collision = Operator::moments;
  if (is_steady && !is_default) spec.weighting = Weighting::changing;
  if (spec.drive == Drive::coupled || spec.is_on_links() || spec.collision == Operator::cumulants)
    spec.drive = Drive::full;
  return spec;
}

template <class Real>
KernelSpec kernel_for(const Sweep<Real>& sweep) {
  KernelSpec spec = sweep.kernel;
  if (sweep.region.solid != nullptr || sweep.flow.arrived != nullptr) spec.drive = Drive::full;
  return kernel_on_gpu<Real>(spec);
}

/// Queues one step of a sweep, for whole layers of rows.
template <class Real>
void launch_bulk(const Sweep<Real>& sweep, Step step, Range rows, cudaStream_t stream);

/// The same for a scalar in the link form. `arrived` is that of the flow, if there is one.
template <class Real>
void launch_on_links(const Sweep<Real>& sweep, const Real* arrived, Step step, Range rows,
                     cudaStream_t stream);

}  // namespace advecta::internal::cuda
