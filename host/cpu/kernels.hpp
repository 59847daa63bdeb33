// The kernels, compiled for each model and instruction set.
#pragma once

#include <span>

#include "advecta/internal/kernel/stage.hpp"
#include "cpu/simd.hpp"

namespace advecta::internal::cpu {

/// Evenly spaced rows of cells, in which each population lies side by side. A kernel works on whole
/// vectors, so a row must have room up to the end of its last one.
template <class Real>
struct Strip {
  /// Where the first cell reads each population, and writes the opposite one.
  std::array<View<Real>, max_populations> slots;
  Index rows = 1;
  Index length = 0;
  Index pitch = 0;
  Index first_cell = 0;                 ///< in the arrays with one value for each cell
  const std::uint8_t* solid = nullptr;  ///< of the first cell, if vectors may be all solid

  // For the link form.
  Index in_arriving = 0;  ///< the offset of the first cell in those stored weights
  Index in_leaving = 0;
  const Strip* flow = nullptr;  ///< after its step
  /// The flow's populations before its step. Each has all the rows.
  const Real* arrived = nullptr;
};

template <class Real>
using Kernel = void (*)(const Sweep<Real>& sweep, const Strip<Real>& strip);

template <Simd simd, class Real>
Kernel<Real> find_kernel(const Sweep<Real>& sweep);

/// Of a scalar in the link form.
template <Simd simd, class Real>
Kernel<Real> find_link_kernel(const Sweep<Real>& sweep);

/// Runs the programs on the same cells of all parts, before any of them collides.
template <class Real>
using ProgramKernel = void (*)(const Stage<Real>& stage, std::span<const Strip<Real>> strips);

template <Simd simd, class Real>
ProgramKernel<Real> find_program_kernel();

}  // namespace advecta::internal::cpu
