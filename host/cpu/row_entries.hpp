// Walking along one population of a row of cells.
#pragma once

#include <algorithm>

#include "advecta/internal/kernel/sweep.hpp"

namespace advecta::internal::cpu {

/// Calls `visit(k, entry)` for the entry that holds population `i` of the k-th stored cell of a
/// row.
template <class Real, class Visit>
void for_each_entry(const Sweep<Real>& sweep, int parity, int i, Index row, Visit visit) {
  const Layout& layout = sweep.layout;
  if (layout.is_sparse()) {
    const Range cells = layout.numbering().of_row(row);
    for (Index k = 0; k < cells.size(); ++k)
      visit(k, sweep.populations[layout.fluid_entry(parity, i, cells.first + k)]);
    return;
  }
  const Cell first = first_cell_of_row(layout.cells, row);
  const Vector<int> shift = home_shift(i, layout.velocities[i]);
  const View<Real> entries =
      sweep.populations + layout.row_start(parity, i, shift, first[1], first[2]);
  const int length = layout.cells[0];
  const int unwrapped = std::max(0, length - shift[0]);
  for (Index x = 0; x < unwrapped; ++x) visit(x, entries[x + shift[0]]);
  for (int x = unwrapped; x < length; ++x) visit(x, entries[shifted(x, shift[0], length)]);
}

}  // namespace advecta::internal::cpu
