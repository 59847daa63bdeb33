// Work on a whole domain that may be spread over ranks.
#pragma once

#include <numeric>
#include <span>

#include "advecta/internal/kernel/sums.hpp"
#include "core/grid.hpp"
#include "core/value_range.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal {

/// Calls `visit(cell, number)` for each fluid cell of a row, in order. The number is its place in a
/// field that is stored as the grid is.
template <class Visit>
void for_fluid_in_row(const Grid& grid, Index row, Visit&& visit) {
  const Numbering numbers = grid.numbering();
  const Cell first = first_cell_of_row(grid.cells, row);
  const Index start = numbers.of(first);
  const std::uint8_t* solid = grid.solid && !grid.fluid ? &(*grid.solid)[start] : nullptr;
  numbers.for_each_in_row(row, [&](int x, int k) {
    if (solid == nullptr || solid[x] == 0) visit(Cell{x, first[1], first[2]}, start + k);
  });
}

/// The same for all of the rank's own fluid cells, on all threads. Each has a copy of `visit`.
template <class Visit>
void for_own_fluid(const Grid& grid, const Visit& visit) {
  const Range rows = grid.own_rows();
  parallel_for(rows.size(),
               [&, own = visit](Index i) mutable { for_fluid_in_row(grid, rows.first + i, own); });
}

/// A `Result` for each of the rank's own layers, which `add(result, cell, number)` builds from the
/// layer's fluid cells. Each thread has a copy of `add`.
template <class Result, class Add>
std::vector<Result> collect_by_layer(const Grid& grid, const Add& add) {
  const Partition partition = grid.partition();
  const Range layers = partition.own_layers();
  std::vector<Result> results(layers.size());
  parallel_for(layers.size(), [&, own = add](Index i) mutable {
    const Range rows = partition.rows_of(layers.first + i, 1);
    Result result{};
    for (Index row = rows.first; row < rows.end; ++row)
      for_fluid_in_row(grid, row, [&](const Cell& cell, Index n) { own(result, cell, n); });
    results[i] = std::move(result);
  });
  return results;
}

/// What `add(list, cell, number)` appends for the rank's own fluid cells, in their order.
template <class Item, class Add>
std::vector<Item> list_over_fluid(const Grid& grid, const Add& add) {
  std::vector<Item> list;
  for (const std::vector<Item>& some : collect_by_layer<std::vector<Item>>(grid, add))
    list.insert(list.end(), some.begin(), some.end());
  return list;
}

/// What `add(sum, cell, number)` makes of all fluid cells of the domain. It adds layer by layer, so
/// neither threads nor ranks leave a trace in the rounding.
template <class Sum, class Add>
Sum sum_over_fluid(const Grid& grid, const Add& add) {
  const std::vector<Sum> sums =
      grid.ranks().gather(std::span<const Sum>(collect_by_layer<Sum>(grid, add)));
  return std::accumulate(sums.begin(), sums.end(), Sum{});
}

/// Overwrites the ghosts of a dense array on the grid with what their owners have.
template <class T>
void fill_ghosts(const Grid& grid, std::span<T> values) {
  const std::size_t row = values.size() / row_count(grid.cells);
  grid.partition().trade_ghosts([&](Range rows) {
    return std::as_writable_bytes(values.subspan(rows.first * row, rows.size() * row));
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
