// The place of each cell in an array with one value for each.
#pragma once

#include <bit>

#include "advecta/internal/kernel/cells.hpp"

namespace advecta::internal {

ADVECTA_INLINE int count_bits(std::uint32_t bits) {
#ifdef __CUDA_ARCH__
  return __popc(bits);
#else
  // For a processor that may lack the instruction, std::popcount is a slow call.
  bits -= bits >> 1 & 0x55555555;
  bits = (bits & 0x33333333) + (bits >> 2 & 0x33333333);
  return static_cast<int>(((bits + (bits >> 4)) & 0x0f0f0f0f) * 0x01010101 >> 24);
#endif
}

/// Up to 32 cells of a row.
struct alignas(8) FluidWord {
  static constexpr int cells = 32;

  std::uint32_t fluid = 0;  ///< a bit for each
  std::uint32_t first = 0;  ///< the number of the first fluid one

  /// The number of its x-th cell, or of the next one that is fluid.
  ADVECTA_INLINE Index number_at(unsigned x) const {
    return Index{first} + count_bits(fluid & ((1U << x) - 1));
  }
};

/// A dense array has all the cells, and a sparse one only those of the fluid. In both, the cells of
/// a row lie side by side.
struct Numbering {
  Vector<int> cells{};
  Index pitch = 0;                   ///< from row to row, if it is dense
  const FluidWord* words = nullptr;  ///< null if it is dense

  ADVECTA_INLINE bool is_sparse() const { return words != nullptr; }
  ADVECTA_INLINE int words_in_row() const { return (cells[0] - 1) / FluidWord::cells + 1; }

  /// A cell that is not stored gets the number of the next one in its row, or of the row's end.
  [[gnu::always_inline]] ADVECTA_INLINE Index of(const Cell& cell) const {
    const Index row = Index{cell[2]} * cells[1] + cell[1];
    if (!is_sparse()) return row * pitch + cell[0];
    const auto x = static_cast<unsigned>(cell[0]);
    const FluidWord word = words[row * words_in_row() + x / FluidWord::cells];
    return word.number_at(x % FluidWord::cells);
  }

  bool holds(const Cell& cell) const {
    if (!is_sparse()) return true;
    const Index row = Index{cell[2]} * cells[1] + cell[1];
    const auto x = static_cast<unsigned>(cell[0]);
    return (words[row * words_in_row() + x / FluidWord::cells].fluid >> x % FluidWord::cells) % 2 ==
           1;
  }

  ADVECTA_INLINE Range of_row(Index row) const {
    if (!is_sparse()) return {row * pitch, row * pitch + cells[0]};
    const FluidWord last = words[(row + 1) * words_in_row() - 1];
    return {words[row * words_in_row()].first, Index{last.first} + count_bits(last.fluid)};
  }

  /// Calls `visit(x, k)` for the k-th stored cell of a row, in order.
  template <class Visit>
  void for_each_in_row(Index row, Visit visit) const {
    if (!is_sparse()) {
      for (int x = 0; x < cells[0]; ++x) visit(x, x);
      return;
    }
    int k = 0;
    for (int w = 0; w < words_in_row(); ++w) {
      for (std::uint32_t left = words[row * words_in_row() + w].fluid; left != 0; left &= left - 1)
        visit(w * FluidWord::cells + std::countr_zero(left), k++);
    }
  }
};

}  // namespace advecta::internal
