// The fused collide-and-stream kernels.
#pragma once

#include <cuda_runtime.h>

#include "advecta/internal/kernel/sweep.hpp"

namespace advecta::internal::cuda {

struct Step {
  int parity = 0;
  bool rules_are_due = false;  ///< they have not been applied since the last step
};

/// Queues one step of a sweep, for whole layers of rows. The sweep is a parameter of the kernel, so
/// its numbers are operands in constant memory, and no two sweeps compete for a place there.
template <class Real>
void launch_bulk(const Sweep<Real>& sweep, Step step, Range rows, cudaStream_t stream);

/// The same for a scalar in the link form. `arrived` is that of the flow, if there is one.
template <class Real>
void launch_on_links(const Sweep<Real>& sweep, const Real* arrived, Step step, Range rows,
                     cudaStream_t stream);

}  // namespace advecta::internal::cuda
