// Work on a whole domain that may be spread over ranks.
#pragma once

#include "core/grid.hpp"
#include "core/value_range.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal {

/// Calls `add(sum, cell, dense index)` for every cell of the domain, with a new `Sum` for each
/// layer, and adds those in their order. So neither threads nor ranks leave a trace in the
/// rounding.
template <class Sum, class Add>
Sum sum_over_cells(const Grid& grid, const Add& add) {
  const Range layers = grid.own_layers();
  std::vector<Sum> sums(layers.size());
  parallel_for(layers.size(), [&](Index i) {
    const Range rows = Range{layers.first + i, layers.first + i + 1}.times(grid.layer_rows());
    Sum sum{};
    for (Index row = rows.first; row < rows.end; ++row) {
      for (Cell cell = first_cell_of_row(grid.cells, row); cell[0] < grid.cells[0]; ++cell[0]) {
        add(sum, cell, row * grid.cells[0] + cell[0]);
      }
    }
    sums[i] = sum;
  });
  sums = grid.ranks().gather(std::span<const Sum>(sums));
  return std::accumulate(sums.begin(), sums.end(), Sum{});
}

/// Several sums at once.
template <std::size_t count>
struct Sums : std::array<double, count> {
  friend Sums operator+(Sums a, const Sums& b) {
    for (std::size_t i = 0; i < count; ++i) a[i] += b[i];
    return a;
  }
};

/// `bytes_of(layers)` gives a part of an array on the grid.
template <class Bytes>
void trade_ghosts(const Grid& grid, const Bytes& bytes_of) {
  if (!grid.is_slab()) return;
  const auto layers = [&](Index first) { return bytes_of(Range{first, first + grid.slab.ghosts}); };
  const Range own = grid.own_layers();
  Ranks& ranks = grid.ranks();
  ranks.receive(below, layers(0));
  ranks.receive(above, layers(own.end));
  ranks.send(below, layers(own.first));
  ranks.send(above, layers(own.end - grid.slab.ghosts));
  ranks.finish_messages();
}

/// Overwrites the ghosts of a dense array on the grid with what their owners have.
template <class T>
void fill_ghosts(const Grid& grid, std::span<T> values) {
  const std::size_t layer = values.size() / grid.cells[grid.layer_axis()];
  trade_ghosts(grid, [&](Range layers) {
    return std::as_writable_bytes(values.subspan(layers.first * layer, layers.size() * layer));
  });
}

/// Calls `visit(cell, number)` for each cell of `rows` that an array holds, on all threads.
template <class Visit>
void for_stored_cells(const Numbering& numbers, Range rows, const Visit& visit) {
  parallel_for(rows.size(), [&](Index i) {
    const Cell first = first_cell_of_row(numbers.cells, rows.first + i);
    const Index start = numbers.of(first);
    numbers.for_each_in_row(rows.first + i, [&](int x, int k) {
      visit(Cell{x, first[1], first[2]}, start + k);
    });
  });
}

}  // namespace advecta::internal
