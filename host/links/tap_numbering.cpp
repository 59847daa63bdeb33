#include "links/tap_numbering.hpp"
#include "core/zeroed_vector.hpp"

namespace advecta::internal {
namespace {

/// A rule may read a cell just across a cut. Its owner is told to tap that too, and from then on
/// sends all the taps of that layer, which lie side by side. `tapped` has a bit for each
/// population.
void share_taps(const Grid& grid, Links& links, std::span<std::uint32_t> tapped) {
  const Range own = grid.own_layers();
  const Index size = grid.layer_cells();
  const std::array edges{tapped.subspan(own.first * size, size),
                         tapped.subspan((own.end - 1) * size, size)};
  const std::array ghosts{tapped.subspan((own.first - 1) * size, size),
                          tapped.subspan(own.end * size, size)};
  const auto is_any = [](std::span<const std::uint32_t> bits) {
    return std::ranges::max(bits) != 0;
  };

  std::array<std::vector<std::uint32_t>, 2> wanted;
  for (const Side side : {below, above}) {
    wanted[side].resize(size);
    grid.ranks().receive(side, std::as_writable_bytes(std::span(wanted[side])));
    grid.ranks().send(side, std::as_bytes(ghosts[side]));
  }
  grid.ranks().finish_messages();
  for (const Side side : {below, above}) {
    links.shared[side] = is_any(wanted[side]);
    std::ranges::transform(edges[side], wanted[side], edges[side].begin(), std::bit_or());
    if (is_any(ghosts[side])) grid.ranks().receive(side, std::as_writable_bytes(ghosts[side]));
    if (links.shared[side]) grid.ranks().send(side, std::as_bytes(edges[side]));
  }
  grid.ranks().finish_messages();
}

}  // namespace

void list_taps(const Grid& grid, std::span<const Slot> wanted, Links& links) {
  ZeroedVector<std::uint32_t> tapped(cell_count(grid.cells));
  for (const Slot& slot : wanted) tapped[slot.cell] |= 1U << slot.population;
  if (grid.is_slab()) share_taps(grid, links, tapped);
  links.taps.clear();
  for (Index cell = 0; cell < std::ssize(tapped); ++cell) {
    for (int i = 0; tapped[cell] >> i != 0; ++i) {
      if ((tapped[cell] >> i) % 2 == 1) links.taps.push_back({cell, i});
    }
  }
}

TapFinder::TapFinder(const Grid& grid, std::span<const Slot> taps)
    : taps_(taps), row_length_(grid.cells[0]), row_starts_(row_count(grid.cells) + 1) {
  for (const Slot& tap : taps) ++row_starts_[tap.cell / row_length_ + 1];
  std::partial_sum(row_starts_.begin(), row_starts_.end(), row_starts_.begin());
}

int TapFinder::operator()(const Slot& slot) const {
  const Index row = slot.cell / row_length_;
  return static_cast<int>(std::lower_bound(taps_.begin() + row_starts_[row],
                                           taps_.begin() + row_starts_[row + 1], slot) -
                          taps_.begin());
}

}  // namespace advecta::internal
