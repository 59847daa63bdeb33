#include "links/donor_numbering.hpp"
#include "core/zeroed_vector.hpp"

namespace advecta::internal {
namespace {

/// A rule may read a cell just across a cut. Its owner is told to save that too, and from then on
/// sends all the donors of that layer, which lie side by side. `donating` has a bit for each
/// population.
void share_donors(const Grid& grid, Links& links, std::span<std::uint32_t> donating) {
  const Partition partition = grid.partition();
  const auto in = [&](Range rows) {
    return donating.subspan(rows.first * grid.cells[0], rows.size() * grid.cells[0]);
  };
  const std::array edges{in(partition.rows_at_cut(below)), in(partition.rows_at_cut(above))};
  const std::array ghosts{in(partition.rows_beyond_cut(below)),
                          in(partition.rows_beyond_cut(above))};
  const auto is_any = [](std::span<const std::uint32_t> bits) {
    return std::ranges::max(bits) != 0;
  };

  std::array<std::vector<std::uint32_t>, 2> wanted;
  for (const Side side : {below, above}) {
    wanted[side].resize(edges[side].size());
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

void list_donors(const Grid& grid, std::span<const Slot> wanted, Links& links) {
  ZeroedVector<std::uint32_t> donating(cell_count(grid.cells));
  for (const Slot& slot : wanted) donating[slot.cell] |= 1U << slot.population;
  if (grid.is_split()) share_donors(grid, links, donating);
  links.donors.clear();
  for (Index cell = 0; cell < std::ssize(donating); ++cell) {
    for (int i = 0; donating[cell] >> i != 0; ++i) {
      if ((donating[cell] >> i) % 2 == 1) links.donors.push_back({cell, i});
    }
  }
}

DonorFinder::DonorFinder(const Grid& grid, std::span<const Slot> donors)
    : donors_(donors), row_length_(grid.cells[0]), row_starts_(row_count(grid.cells) + 1) {
  for (const Slot& donor : donors) ++row_starts_[donor.cell / row_length_ + 1];
  std::partial_sum(row_starts_.begin(), row_starts_.end(), row_starts_.begin());
}

int DonorFinder::operator()(const Slot& slot) const {
  const Index row = slot.cell / row_length_;
  return static_cast<int>(std::lower_bound(donors_.begin() + row_starts_[row],
                                           donors_.begin() + row_starts_[row + 1], slot) -
                          donors_.begin());
}

}  // namespace advecta::internal
