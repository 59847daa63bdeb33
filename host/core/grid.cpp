#include "core/grid.hpp"

#include <fmt/format.h>

#include "advecta/error.hpp"

namespace advecta::internal {
namespace {

/// The longest links, and the differences of fourth order, reach two cells.
constexpr int ghost_layers = 2;

Grid slab_between(Grid grid, Ranks& ranks, std::vector<int> cuts) {
  const int rank = ranks.in_run().rank;
  grid.cells[grid.layer_axis()] = cuts[rank + 1] - cuts[rank] + 2 * ghost_layers;
  grid.slab = {&ranks, ghost_layers, cuts[rank] - ghost_layers, cuts.back(), std::move(cuts)};
  grid.solid = nullptr;
  grid.fluid = nullptr;
  return grid;
}

}  // namespace

Grid Grid::slab_for(Ranks& ranks) const {
  const Ranks::Place place = ranks.in_run();
  if (place.count == 1) return *this;
  const int layers = cells[layer_axis()];
  if (layers < Index{ghost_layers} * place.count) {
    throw InputError(fmt::format(
        "domain.cells: each rank needs {} cells along {}, and the domain has {}; use at most {} of "
        "the {} ranks",
        ghost_layers, "xyz"[layer_axis()], layers, std::max(1, layers / ghost_layers),
        place.count));
  }
  std::vector<int> cuts;
  for (Index rank = 0; rank <= place.count; ++rank)
    cuts.push_back(static_cast<int>(layers * rank / place.count));
  return slab_between(*this, ranks, std::move(cuts));
}

Grid Grid::with_equal_fluid() const {
  std::vector<Index> in_layer;
  for (Index layer = own_layers().first; layer < own_layers().end; ++layer) {
    const auto first = solid->begin() + layer * layer_cells();
    in_layer.push_back(std::count(first, first + layer_cells(), 0));
  }
  in_layer = ranks().gather(std::span<const Index>(in_layer));
  const Index total = std::reduce(in_layer.begin(), in_layer.end());
  const int count = ranks().in_run().count;

  std::vector<int> cuts{0};
  Index below_cut = 0;
  for (int rank = 1, cut = 0; rank < count; ++rank) {
    const int last = slab.whole - (count - rank) * ghost_layers;
    while (cut < cuts.back() + ghost_layers ||
           (cut < last && below_cut + in_layer[cut] / 2 < total * rank / count))
      below_cut += in_layer[cut++];
    cuts.push_back(cut);
  }
  cuts.push_back(slab.whole);
  return slab_between(*this, ranks(), std::move(cuts));
}

Range Grid::share_of(int rank) const {
  return is_slab() ? Range{slab.cuts[rank], slab.cuts[rank + 1]} : own_layers();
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
