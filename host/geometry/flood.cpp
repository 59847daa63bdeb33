#include "geometry/flood.hpp"

#include "core/layers.hpp"

#include <utility>

namespace advecta::internal {
namespace {

/// Calls `visit(dense index)` for each fluid cell beside this one.
template <class Visit>
void for_neighbours(const Grid& grid, const Region& region, Index n, Visit visit) {
  const Cell cell = cell_at(grid.cells, n);
  for (int face = 0; face < 2 * grid.dimensions; ++face) {
    if (Cell next = cell; region.walk(next, face / 2, face % 2 == 0 ? -1 : 1))
      visit(dense_index(grid.cells, next));
  }
}

/// Spreads the mark of a cell along its row, and from there to the first cell of each run of
/// unmarked fluid beside it. Those join the `front`.
void spread(const Grid& grid, const Region& region, Index n, std::vector<std::uint8_t>& marks,
            std::vector<Index>& front) {
  const auto is_new = [&](Index other) { return marks[other] == 0 && !grid.is_solid(other); };
  const auto reach = [&](Index other) {
    marks[other] = 1;
    front.push_back(other);
  };
  const Cell cell = cell_at(grid.cells, n);
  const Range row{n - cell[0], n - cell[0] + grid.cells[0]};
  Range run{n, n + 1};
  while (run.first > row.first && is_new(run.first - 1)) marks[--run.first] = 1;
  while (run.end < row.end && is_new(run.end)) marks[run.end++] = 1;
  if (region.periodic[0] && run.first == row.first && is_new(row.end - 1)) reach(row.end - 1);
  if (region.periodic[0] && run.end == row.end && is_new(row.first)) reach(row.first);

  for (int face = 2; face < 2 * grid.dimensions; ++face) {
    const int step = face % 2 == 0 ? -1 : 1;
    Cell next = cell;
    next[face / 2] = shifted(cell[face / 2], step, grid.cells[face / 2]);
    const Index shift = dense_index(grid.cells, next) - n;
    if (region.leaves(cell, face / 2, step) || !grid.own_cells().contains(n + shift)) continue;
    bool is_in_run = false;
    for (Index other = run.first + shift; other < run.end + shift; ++other) {
      if (!std::exchange(is_in_run, is_new(other)) && is_in_run) reach(other);
    }
  }
}

}  // namespace

void flood(const Grid& grid, const Vector<bool>& periodic, std::vector<std::uint8_t>& marks) {
  const Region region = grid.region(periodic);
  const Range own = grid.own_cells();
  std::vector<Index> front;
  for (Index n = own.first; n < own.end; ++n) {
    if (marks[n] != 0) front.push_back(n);
  }
  const auto reach = [&](Index n) {
    if (!own.contains(n) || marks[n] != 0) return;
    marks[n] = 1;
    front.push_back(n);
  };
  while (grid.ranks().max(front.size()) > 0) {
    while (!front.empty()) {
      const Index n = front.back();
      front.pop_back();
      spread(grid, region, n, marks, front);
    }
    if (!grid.is_split()) return;
    fill_ghosts(grid, std::span(marks));
    for (const Side side : {below, above}) {
      const Range edge = grid.partition().rows_at_cut(side).times(grid.cells[0]);
      for (Index n = edge.first; n < edge.end; ++n) {
        for_neighbours(grid, region, n, [&](Index other) {
          if (marks[other] != 0 && !grid.is_solid(n)) reach(n);
        });
      }
    }
  }
}

double connected_porosity(const Grid& grid, Vector<bool> periodic, int axis) {
  periodic[axis] = false;
  const auto reached_from = [&](int layer) {
    std::vector<std::uint8_t> marks(cell_count(grid.cells));
    parallel_for(row_count(grid.cells), [&](Index row) {
      const Cell first = first_cell_of_row(grid.cells, row);
      if (axis != 0 && grid.in_domain(axis, first[axis]) != layer) return;
      const Range xs = axis == 0 ? Range{layer, layer + 1} : Range{0, grid.cells[0]};
      for (Index n = row * grid.cells[0] + xs.first; n < row * grid.cells[0] + xs.end; ++n)
        marks[n] = grid.is_solid(n) ? 0 : 1;
    });
    flood(grid, periodic, marks);
    return marks;
  };
  std::vector<std::uint8_t> low;
  std::vector<std::uint8_t> high;
  const auto flood_from = [&](Index end) {
    (end == 0 ? low : high) = reached_from(end == 0 ? 0 : grid.whole()[axis] - 1);
  };
  // Only one thread of a rank may talk to the others.
  if (grid.is_split()) {
    flood_from(0);
    flood_from(1);
  } else {
    parallel_for(2, flood_from);
  }
  const auto add = [&](double& sum, const Cell& cell, Index) {
    const Index n = dense_index(grid.cells, cell);
    sum += low[n] * high[n];
  };
  return sum_over_fluid<double>(grid, add) / static_cast<double>(cell_count(grid.whole()));
}

}  // namespace advecta::internal
