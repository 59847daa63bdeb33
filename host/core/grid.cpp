#include "core/grid.hpp"

namespace advecta::internal {
namespace {

Grid cut_anew(const Grid& grid, std::shared_ptr<const Partition::Cuts> cuts) {
  const Vector<int> held = grid.partition().held_between(*cuts);
  return {grid.dimensions, held, grid.spacing, grid.origin, nullptr, std::move(cuts)};
}

Index count_fluid(const Grid& grid, Range rows) {
  const Range cells = rows.times(grid.cells[0]);
  if (!grid.solid) return cells.size();
  return std::count(grid.solid->begin() + cells.first, grid.solid->begin() + cells.end, 0);
}

}  // namespace

Grid Grid::share_for(Ranks& ranks) const {
  std::shared_ptr<const Partition::Cuts> even = partition().even_cuts(ranks);
  return even ? cut_anew(*this, std::move(even)) : *this;
}

Grid Grid::with_equal_fluid() const {
  const Partition shares = partition();
  std::vector<Index> in_layer;
  for (Index layer = shares.own_layers().first; layer < shares.own_layers().end; ++layer)
    in_layer.push_back(count_fluid(*this, shares.rows_of(layer, 1)));
  return cut_anew(*this, shares.balanced_cuts(in_layer));
}

Index Grid::fluid_cells() const {
  return ranks().sum(count_fluid(*this, own_rows()));
}

Region Grid::region(const Vector<bool>& periodic) const {
  return {cells,  periodic, solid ? solid->data() : nullptr, cells[0], partition().offset(),
          whole()};
}

}  // namespace advecta::internal
