// A group of cells of sparse storage, as a kernel takes them.
#pragma once

#include <cstring>

#include "advecta/internal/kernel/sparse.hpp"
#include "cpu/gather_plan.hpp"
#include "cpu/kernels.hpp"

namespace advecta::internal::cpu {

/// Copies the moving populations of a group of a band into `buffer`, or `back`.
template <bool back, class Real>
void copy_pieces(View<Real> populations, const BandGathers& band, Index group, Real* buffer) {
  const std::uint32_t* entries = band.entries.data();
  const std::uint16_t* places = band.places.data();
  const int* starts = &band.starts[group * piece_widths.size()];
  unrolled<piece_widths.size()>([&](auto kind) {
    constexpr int width = piece_widths[kind];
#pragma GCC unroll 4
    for (Index n = starts[kind], end = starts[kind + 1]; n < end; ++n) {
      Real* stored = address(populations + entries[n], width);
      Real* gathered = buffer + places[n];
      if constexpr (!back && kind == 0) __builtin_prefetch(stored + gathered_cells);
      std::memcpy(back ? stored : gathered, back ? gathered : stored, width * sizeof(Real));
    }
  });
}

/// At even steps the populations lie side by side already, and `buffer` is null.
template <class Real>
Strip<Real> strip_of_cells(const Sweep<Real>& sweep, Range cells, Real* buffer) {
  Strip<Real> strip;
  strip.length = strip.pitch = cells.size();
  strip.first = {cells.first, cells.first, cells.first};
  for (int i = 0; i < sweep.layout.size; ++i) {
    strip.slots[i] = buffer != nullptr && i > 0
                         ? view_of(buffer + i * gathered_cells, gathered_cells)
                         : sweep.populations + (i * sweep.layout.slot_stride + cells.first);
  }
  return strip;
}

}  // namespace advecta::internal::cpu
