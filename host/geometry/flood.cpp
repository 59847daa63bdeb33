#include "geometry/flood.hpp"

#include <queue>

#include "core/layers.hpp"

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

}  // namespace

void flood(const Grid& grid, const Vector<bool>& periodic, std::vector<std::uint8_t>& marks) {
  const Region region = grid.region(periodic);
  const Range own = grid.own_cells();
  std::queue<Index> front;
  for (Index n = own.first; n < own.end; ++n) {
    if (marks[n] != 0) front.push(n);
  }
  const auto reach = [&](Index n) {
    if (!own.contains(n) || marks[n] != 0) return;
    marks[n] = 1;
    front.push(n);
  };
  while (grid.ranks().max(front.size()) > 0) {
    for (; !front.empty(); front.pop()) for_neighbours(grid, region, front.front(), reach);
    if (!grid.is_slab()) return;
    fill_ghosts(grid, std::span(marks));
    for (const Index first : {own.first, own.end - grid.layer_cells()}) {
      for (Index n = first; n < first + grid.layer_cells(); ++n) {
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
    parallel_for(std::ssize(marks), [&](Index n) {
      marks[n] =
          !grid.is_solid(n) && grid.in_domain(axis, cell_at(grid.cells, n)[axis]) == layer ? 1 : 0;
    });
    flood(grid, periodic, marks);
    return marks;
  };
  const std::vector<std::uint8_t> low = reached_from(0);
  const std::vector<std::uint8_t> high = reached_from(grid.whole()[axis] - 1);
  return sum_over_cells<double>(
             grid, [&](double& sum, const Cell&, Index n) { sum += low[n] * high[n]; }) /
         static_cast<double>(cell_count(grid.whole()));
}

}  // namespace advecta::internal
