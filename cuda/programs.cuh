// Formulas and reactions on the GPU.
#pragma once

#include <cuda_runtime.h>

#include "advecta/internal/kernel/stage.hpp"

namespace advecta::internal::cuda {

/// Queues the programs of a stage, for whole layers of rows. A reaction needs the rules applied.
template <class Real>
void launch_programs(const Stage<Real>& stage, int parity, Range rows, cudaStream_t stream);

}  // namespace advecta::internal::cuda
