// The fused collide-and-stream kernels.
#pragma once

#include <cuda_runtime.h>

#include <mutex>

#include "advecta/internal/kernel/sweep.hpp"

namespace advecta::internal::cuda {

/// To be held from `make_resident` until the launches that rely on it are queued. The stream then
/// keeps them ahead of the next upload.
std::mutex& constant_memory_mutex();

/// Puts the sweep in its model's constant memory on device `ordinal`, which must be the current
/// one.
template <class Real>
void make_resident(int ordinal, const Sweep<Real>& sweep);

/// Queues one step of a resident sweep, for whole layers of rows.
template <class Real>
void launch_bulk(const Sweep<Real>& sweep, int parity, Range rows, cudaStream_t stream);

/// The same for a scalar in the link form, which need not be resident. `arrived` is that of the
/// flow, if there is one.
template <class Real>
void launch_on_links(const Sweep<Real>& sweep, const Real* arrived, int parity, Range rows,
                     cudaStream_t stream);

}  // namespace advecta::internal::cuda
