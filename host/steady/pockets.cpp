#include "steady/pockets.hpp"

#include <algorithm>

#include "core/field.hpp"
#include "core/layers.hpp"
#include "geometry/flood.hpp"

namespace advecta::internal {
namespace {

/// Gives each of the `cells` one more than the least index in the domain that its pocket has.
Field label(const Grid& grid, const Region& region, std::span<const Index> cells) {
  Field field = Field::stored_like(grid, 1, Precision::float64);
  const std::span<double> labels = field.as<double>();
  const Numbering numbers = grid.numbering();
  const auto for_neighbours = [&](const Cell& cell, auto visit) {
    for (int face = 0; face < 2 * grid.dimensions; ++face) {
      if (Cell next = cell; region.walk(next, face / 2, face % 2 == 0 ? -1 : 1)) visit(next);
    }
  };
  std::vector<Cell> front;
  const auto lower = [&](const Cell& start, double label) {
    const auto reach = [&](const Cell& cell) {
      double& own = labels[numbers.of(cell)];
      if ((own != 0 && own <= label) || !grid.own_cells().contains(dense_index(grid.cells, cell)))
        return;
      own = label;
      front.push_back(cell);
    };
    reach(start);
    const bool has_changed = !front.empty();
    while (!front.empty()) {
      const Cell cell = front.back();
      front.pop_back();
      for_neighbours(cell, reach);
    }
    return has_changed;
  };
  for (const Index n : cells) {
    const Cell cell = cell_at(grid.cells, n);
    lower(cell,
          1.0 + static_cast<double>(dense_index(grid.whole(), grid.partition().in_domain(cell))));
  }
  for (int changes = grid.is_split() ? 1 : 0; changes > 0;) {
    field.fill_ghosts(grid);
    changes = 0;
    for (const Index n : cells) {
      const Cell cell = cell_at(grid.cells, n);
      for_neighbours(cell, [&](const Cell& next) {
        if (lower(cell, labels[numbers.of(next)])) changes = 1;
      });
    }
    changes = grid.ranks().max(changes);
  }
  return field;
}

}  // namespace

Pockets::Pockets(const Grid& grid, const Vector<bool>& periodic, std::span<const Index> grounded,
                 std::span<const int> cells)
    : ranks_(grid.ranks()) {
  std::vector<std::uint8_t> reached(cell_count(grid.cells));
  for (const Index cell : grounded) reached[cell] = 1;
  flood(grid, periodic, reached);
  cells_ = list_over_fluid<Index>(grid, [&](std::vector<Index>& list, const Cell& cell, Index) {
    if (const Index n = dense_index(grid.cells, cell); reached[n] == 0) list.push_back(n);
  });
  if (ranks_.sum(cells_.size()) == 0) return;

  const Field field = label(grid, grid.region(periodic), cells_);
  const std::span<const double> labels = field.as<double>();
  const auto each_once = [](std::vector<double> list) {
    std::ranges::sort(list);
    list.erase(std::unique(list.begin(), list.end()), list.end());
    return list;
  };
  std::vector<double> names;
  for (const Index cell : cells_) {
    const double name = labels[grid.number_of(cell)];
    if (names.empty() || names.back() != name) names.push_back(name);
  }
  names = each_once(ranks_.gather(std::span<const double>(each_once(names))));
  count_ = std::ssize(names);
  for (int node = 0; node < std::ssize(cells); ++node) {
    if (const double name = labels[cells[node]]; name != 0)
      members_.push_back(
          {node, static_cast<int>(std::ranges::lower_bound(names, name) - names.begin())});
  }
}

bool Pockets::hold_any(std::span<const Index> cells) const {
  const auto is_held = [&](Index cell) { return std::ranges::binary_search(cells_, cell); };
  return ranks_.max(std::ranges::any_of(cells, is_held) ? 1 : 0) == 1;
}

std::vector<double> Pockets::on_all_ranks(std::span<const double> own) const {
  const std::vector<double> all = ranks_.gather(own);
  std::vector<double> sums(count_);
  for (std::size_t i = 0; i < all.size(); ++i) sums[i % count_] += all[i];
  return sums;
}

}  // namespace advecta::internal
