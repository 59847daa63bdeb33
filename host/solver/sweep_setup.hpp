// Assembles the descriptors that the kernels read.
#pragma once

#include "advecta/internal/kernel/sweep.hpp"
#include "core/solver.hpp"

namespace advecta::internal {

Layout make_layout(const Model& model, const Grid& grid, Index pitch, int value_bytes);

template <class Real>
Collision<Real> make_collision(const Part& part);

/// A sweep with all its numbers, and as yet no memory and no collision.
template <class Real>
Sweep<Real> make_sweep(const Problem& problem, int index, Index pitch);

}  // namespace advecta::internal
