// The row kernel, compiled for each model and instruction set.
#pragma once

#include "advecta/internal/kernel/sweep.hpp"
#include "cpu/simd.hpp"

namespace advecta::internal::cpu {

template <class Real>
using RowKernel = void (*)(const Sweep<Real>& sweep, int parity, Range ys, int z);

template <Simd simd, class Real>
RowKernel<Real> find_kernel(const Sweep<Real>& sweep);

/// Of a scalar in the link form.
template <class Real>
using LinkKernel = void (*)(const Sweep<Real>& sweep, int parity, Range ys, int z,
                            const Real* arrived);

template <Simd simd, class Real>
LinkKernel<Real> find_link_kernel(const Sweep<Real>& sweep);

}  // namespace advecta::internal::cpu
