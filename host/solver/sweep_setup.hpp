// Assembles the descriptors that the kernels read.
#pragma once

#include "advecta/kernel/sweep.hpp"
#include "core/solver.hpp"

namespace advecta {

Layout make_layout(const Model& model, const Vector<int>& cells, Index pitch, int value_bytes);

/// A sweep with all its numbers, and as yet no memory.
template <class Real>
Sweep<Real> make_sweep(const Part& part, const Vector<int>& cells, Index pitch);

}  // namespace advecta
