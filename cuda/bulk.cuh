// The fused collide-and-stream kernels.
#pragma once

#include "advecta/kernel/sweep.hpp"

namespace advecta::cuda {

/// Queues one step of all cells on device `ordinal`, which must be the current one.
template <class Real>
void launch_bulk(int ordinal, const Sweep<Real>& sweep, int parity);

}  // namespace advecta::cuda
