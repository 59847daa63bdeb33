// Counting and numbering the cells of a box.
#pragma once

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

using Cell = Vector<int>;

/// first, first + 1, … end − 1
struct Range {
  Index first = 0;
  Index end = 0;

  ADVECTA_INLINE Index size() const { return end - first; }
  ADVECTA_INLINE bool contains(Index i) const { return first <= i && i < end; }
  ADVECTA_INLINE Range times(Index factor) const { return {first * factor, end * factor}; }
};

/// +1 for an upper side, and −1 for a lower one. Sides are numbered like the faces of the box.
ADVECTA_INLINE int outward(int face) {
  return face % 2 == 0 ? -1 : 1;
}

/// `coordinate + shift` on a periodic axis, without a division, for any extent from one up.
ADVECTA_INLINE int shifted(int coordinate, int shift, int extent) {
  for (int i = 0; i < shift; ++i) coordinate = coordinate + 1 == extent ? 0 : coordinate + 1;
  for (int i = 0; i > shift; --i) coordinate = (coordinate == 0 ? extent : coordinate) - 1;
  return coordinate;
}

ADVECTA_INLINE Index cell_count(const Vector<int>& cells) {
  return Index{cells[0]} * cells[1] * cells[2];
}

ADVECTA_INLINE Index row_count(const Vector<int>& cells) {
  return Index{cells[1]} * cells[2];
}

/// Rows run along x, and are numbered with y first.
ADVECTA_INLINE Cell first_cell_of_row(const Vector<int>& cells, Index row) {
  return {0, static_cast<int>(row % cells[1]), static_cast<int>(row / cells[1])};
}

ADVECTA_INLINE Cell cell_at(const Vector<int>& cells, Index index) {
  Cell cell = first_cell_of_row(cells, index / cells[0]);
  cell[0] = static_cast<int>(index % cells[0]);
  return cell;
}

/// The index of a cell in an array without padding.
ADVECTA_INLINE Index dense_index(const Vector<int>& cells, const Cell& cell) {
  return (Index{cell[2]} * cells[1] + cell[1]) * cells[0] + cell[0];
}

}  // namespace advecta::internal
