// Moving rows between host and device a few megabytes at a time, so that the host never holds a
// second copy of the populations.
#pragma once

#include "core/grid.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal {

inline Index rows_in_a_batch(const Grid& grid, Index row_size) {
  return std::clamp<Index>((Index{1} << 19) / row_size, 1, row_count(grid.cells));
}

/// Has `fill(row, out)` fill a batch of rows, and hands it to `send(first_row, values)`.
template <class Real, class Fill, class Send>
void in_batches(const Grid& grid, Index row_size, const Fill& fill, const Send& send) {
  const Index rows = row_count(grid.cells);
  const Index batch_rows = rows_in_a_batch(grid, row_size);
  std::vector<Real> batch(batch_rows * row_size);
  for (Index first = 0; first < rows; first += batch_rows) {
    const Index count = std::min(batch_rows, rows - first);
    parallel_for(count, [&, own = fill](Index i) mutable { own(first + i, &batch[i * row_size]); });
    send(first, std::span<const Real>(batch).first(count * row_size));
  }
}

}  // namespace advecta::internal
