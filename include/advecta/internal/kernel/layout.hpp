// Where the populations lie in memory, and how they stream in place.
//
// Streaming is Esoteric Pull. Of two opposite populations, the forward one waits in the cell that
// will collide it, and the backward one in the cell that it comes from. A cell writes each
// collided population where it read the opposite one, and the two trade slots at every step. So a
// step of a cell touches entries that no other cell touches in that step, and it may run as soon
// as its neighbours have finished the step before.
#pragma once

#include "advecta/internal/kernel/cells.hpp"

namespace advecta::internal {

/// From a cell to the cell that holds its incoming population `i`, of velocity `c`.
constexpr Vector<int> home_shift(int i, const Vector<int>& c) {
  return is_forward(i) ? Vector<int>{} : Vector<int>{-c[0], -c[1], -c[2]};
}

/// The lattice descriptor. A row is a line of cells along x.
struct Layout {
  Vector<int> cells{};
  int size = 0;            ///< populations in a cell
  int reach = 1;           ///< of the longest link, along an axis
  Index pitch = 0;         ///< from row to row, also in an array with one value for each cell
  Index plane_stride = 0;  ///< from z to z + 1 in the populations
  Index entries = 0;       ///< length of the population array
  /// The slot of each population at even and at odd steps.
  std::array<std::array<Index, max_populations>, 2> link_offset{};
  std::array<Vector<int>, max_populations> velocities{};

  ADVECTA_INLINE Index rows() const { return Index{cells[1]} * cells[2]; }
  ADVECTA_INLINE Index row_of(int y, int z) const { return Index{z} * cells[1] + y; }

  /// The index of a cell in an array with one value for each cell.
  ADVECTA_INLINE Index cell_index(const Cell& cell) const {
    return row_of(cell[1], cell[2]) * pitch + cell[0];
  }

  /// The start of the row that holds population `i` for the cells of row (y, z).
  ADVECTA_INLINE Index row_start(int parity, int i, const Vector<int>& shift, int y, int z) const {
    return shifted(z, shift[2], cells[2]) * plane_stride + shifted(y, shift[1], cells[1]) * pitch +
           link_offset[parity][i];
  }

  /// Where `cell` finds its incoming population `i`.
  ADVECTA_INLINE Index locate(int parity, int i, const Cell& cell) const {
    const Vector<int> shift = home_shift(i, velocities[i]);
    return row_start(parity, i, shift, cell[1], cell[2]) + shifted(cell[0], shift[0], cells[0]);
  }
};

}  // namespace advecta::internal
