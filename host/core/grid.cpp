#include "core/grid.hpp"

#include <fmt/format.h>

#include "advecta/error.hpp"

namespace advecta::internal {

Grid Grid::slab_for(Ranks& ranks) const {
  const Ranks::Place place = ranks.in_run();
  if (place.count == 1) return *this;
  // The longest links, and the differences of fourth order, reach two cells.
  constexpr int ghosts = 2;
  const int layers = cells[layer_axis()];
  if (layers < Index{ghosts} * place.count) {
    throw InputError(fmt::format(
        "domain.cells: each rank needs {} cells along {}, and the domain has {}; use at most {} of "
        "the {} ranks",
        ghosts, "xyz"[layer_axis()], layers, std::max(1, layers / ghosts), place.count));
  }
  Grid part = *this;
  part.slab = {&ranks, ghosts, 0, layers};
  const Range own = part.share_of(place.rank);
  part.slab.offset = static_cast<int>(own.first) - ghosts;
  part.cells[layer_axis()] = static_cast<int>(own.size()) + 2 * ghosts;
  return part;
}

Range Grid::share_of(int rank) const {
  const Index layers = whole()[layer_axis()];
  const int count = ranks().in_run().count;
  return {layers * rank / count, layers * (rank + 1) / count};
}

std::optional<Cell> Grid::owned(Cell cell) const {
  cell[layer_axis()] -= slab.offset;
  return own_layers().contains(cell[layer_axis()]) ? std::optional(cell) : std::nullopt;
}

Index Grid::fluid_cells() const {
  const Range own = own_cells();
  return ranks().sum(solid ? std::count(solid->begin() + own.first, solid->begin() + own.end, 0)
                           : own.size());
}

Region Grid::region(const Vector<bool>& periodic) const {
  Cell offset{};
  offset[layer_axis()] = slab.offset;
  return {cells, periodic, solid ? solid->data() : nullptr, cells[0], offset, whole()};
}

}  // namespace advecta::internal
