// Walking along one population of a row of cells.
#pragma once

#include <algorithm>

#include "advecta/internal/kernel/sweep.hpp"

namespace advecta::internal::cpu {

/// The rows from `first` on whose stored cells lie side by side: one, or in sparse storage the rest
/// of its band.
inline Range joined_rows(const Layout& layout, Index first, Index end) {
  if (!layout.is_sparse()) return {first, first + 1};
  const Index y = first % layout.cells[1];
  const Index left =
      std::min<Index>(layout.fluid.band_rows - y % layout.fluid.band_rows, layout.cells[1] - y);
  return {first, std::min(first + left, end)};
}

inline Range cells_of(const Numbering& numbers, Range joined) {
  return {numbers.of_row(joined.first).first, numbers.of_row(joined.end - 1).end};
}

/// Calls `visit(k, entry)` for the entry that holds population `i` of the k-th stored cell of
/// `joined` rows.
template <class Real, class Visit>
void for_each_entry(const Sweep<Real>& sweep, int parity, int i, Range joined, Visit visit) {
  const Layout& layout = sweep.layout;
  if (layout.is_sparse()) {
    const Range cells = cells_of(layout.numbering(), joined);
    if (parity == 0) {
      const View<Real> own = sweep.populations + layout.fluid_entry(0, i, cells.first);
      for (Index k = 0; k < cells.size(); ++k) visit(k, own[k]);
      return;
    }
    for (Index k = 0; k < cells.size(); ++k)
      visit(k, sweep.populations[layout.fluid_entry(parity, i, cells.first + k)]);
    return;
  }
  const Cell first = first_cell_of_row(layout.cells, joined.first);
  const Vector<int> shift = home_shift(i, layout.velocities()[i]);
  const View<Real> entries =
      sweep.populations + layout.row_start(parity, i, shift, first[1], first[2]);
  const int length = layout.cells[0];
  const int unwrapped = std::max(0, length - shift[0]);
  for (Index x = 0; x < unwrapped; ++x) visit(x, entries[x + shift[0]]);
  for (int x = unwrapped; x < length; ++x) visit(x, entries[shifted(x, shift[0], length)]);
}

}  // namespace advecta::internal::cpu
