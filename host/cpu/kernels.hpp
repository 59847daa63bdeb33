// The kernels, compiled for each model and instruction set.
#pragma once

#include <span>

#include "advecta/internal/kernel/medium.hpp"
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
  MediumPlace first;                    ///< of the first cell
  const std::uint8_t* solid = nullptr;  ///< of the first cell, if vectors may be all solid

  // For the link form.

  const Strip* flow = nullptr;  ///< after its step
  /// The flow's populations before its step. Each has all the rows.
  const Real* arrived = nullptr;

  /// Of the cell that lies `x` entries after the first, in this row.
  MediumPlace place_of(const MediumView<Real>& medium, Index row, Index x) const {
    return {first.cell + x, first.in_last + row * (medium.last.pitch - pitch) + x,
            first.in_next + row * (medium.next.pitch - pitch) + x};
  }
};

template <class Real>
using Kernel = void (*)(const Sweep<Real>& sweep, const Strip<Real>& strip);

/// A `KernelChoice`.
constexpr KernelSpec kernel_on_cpu(KernelSpec spec) {
  if (spec.weighting == Weighting::still) return spec;
  if (spec.is_on_links()) {
    const bool is_default = spec.collision == Operator::two_rates ||
                            (spec.collision == Operator::cell_rates ? !traits_of(spec).has_diagonals
                                                                    : traits_of(spec).suits_a_flow);
    if (spec.weighting == Weighting::steady && !is_default) spec.weighting = Weighting::changing;
    if (spec.collision == Operator::settling) spec.weighting = Weighting::steady;
    spec.drive = Drive::full;
    return spec;
  }
  const ModelTraits traits = traits_of(spec);
  const bool is_large_scalar = !traits.is_flow && traits.has_diagonals;
  if (spec.collision == Operator::cumulants || (spec.drive == Drive::coupled && !is_large_scalar))
    spec.drive = Drive::full;
  if (spec.collision == Operator::two_rates && (spec.drive != Drive::none || !is_large_scalar))
    spec.collision = Operator::moments;
  return spec;
}

// Both take what that has chosen.

template <Simd simd, class Real>
Kernel<Real> find_plain_kernel(const KernelSpec& spec);

template <Simd simd, class Real>
Kernel<Real> find_link_kernel(const KernelSpec& spec);

/// Runs the programs on the same cells of all parts, before any of them collides.
template <class Real>
using ProgramKernel = void (*)(const Stage<Real>& stage, std::span<const Strip<Real>> strips);

template <Simd simd, class Real>
ProgramKernel<Real> find_program_kernel();

}  // namespace advecta::internal::cpu
