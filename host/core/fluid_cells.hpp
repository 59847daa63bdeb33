// The numbers that sparse storage gives to the fluid cells.
#pragma once

#include <span>
#include <vector>

#include "advecta/internal/kernel/numbering.hpp"

namespace advecta::internal {

/// The cells are numbered row by row. A plane is cut into bands of rows, and each band ends with a
/// few numbers that belong to no cell, so that it has whole vectors.
struct FluidCells {
  static constexpr int vector_cells = 16;

  /// `solid` has a byte for each cell, which is zero in the fluid. `is_flat` makes each row a band.
  FluidCells(const Vector<int>& cells, std::span<const std::uint8_t> solid, bool is_flat);

  Index count() const { return row_starts.back(); }
  Range of_rows(Range rows) const { return {row_starts[rows.first], row_starts[rows.end]}; }

  int band_rows;
  std::vector<FluidWord> words;
  std::vector<Index> row_starts;  ///< with one more after the last row
};

}  // namespace advecta::internal
