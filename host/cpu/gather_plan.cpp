#include "cpu/gather_plan.hpp"

#include <algorithm>

#include "parallel/threads.hpp"

namespace advecta::internal::cpu {
namespace {

struct Piece {
  std::uint32_t entry;
  std::uint16_t place;
};
using PiecesByWidth = std::array<std::vector<Piece>, piece_widths.size()>;

void cut_run(Index entry, Index place, Index length, PiecesByWidth& pieces) {
  std::size_t kind = 0;
  while (piece_widths[kind] > length) ++kind;
  for (Index done = 0; done < length; done += piece_widths[kind]) {
    const Index start = std::min(done, length - piece_widths[kind]);
    pieces[kind].push_back(
        {static_cast<std::uint32_t>(entry + start), static_cast<std::uint16_t>(place + start)});
  }
}

void add_group(const Layout& layout, Range cells, PiecesByWidth& pieces, BandGathers& band) {
  // For each cell, links on which its entry surely follows that of the cell before. Away from the
  // ends of a row, those are the ones that are closed in both cells, or in neither.
  std::array<std::uint32_t, gathered_cells> follows{};
  for (Index k = 1; k < cells.size(); ++k) {
    const FluidCell& before = layout.fluid.cells[cells.first + k - 1];
    const FluidCell& cell = layout.fluid.cells[cells.first + k];
    const int x = cell.place[0];
    const bool is_beside = before.place[0] == x - 1 && before.place[1] == cell.place[1] && x > 1 &&
                           x + 1 < layout.cells[0];
    follows[k] = is_beside ? ~(before.closed ^ cell.closed) : before.closed & cell.closed;
  }
  for (int i = 1; i < layout.size; ++i) {
    const auto entry = [&](Index k) { return layout.fluid_entry(1, i, cells.first + k); };
    for (Index first = 0, end = 1; first < cells.size(); first = end++) {
      const Index start = entry(first);
      while (end < cells.size() &&
             ((follows[end] >> i) % 2 == 1 || entry(end) == start + end - first))
        ++end;
      cut_run(start, i * gathered_cells + first, end - first, pieces);
    }
  }
  for (std::vector<Piece>& of_one_width : pieces) {
    for (const auto& [entry, place] : of_one_width) {
      band.entries.push_back(entry);
      band.places.push_back(place);
    }
    band.starts.push_back(static_cast<int>(band.entries.size()));
    of_one_width.clear();
  }
}

}  // namespace

GatherPlan plan_gathers(const Layout& layout) {
  const Index in_plane = layout.bands_in_plane();
  GatherPlan plan(in_plane * layout.cells[2]);
  parallel_for(std::ssize(plan), [&, pieces = PiecesByWidth()](Index n) mutable {
    const Range cells =
        layout.cells_of_band(static_cast<int>(n % in_plane), static_cast<int>(n / in_plane));
    BandGathers band;
    for (Index first = cells.first; first < cells.end; first += gathered_cells)
      add_group(layout, {first, std::min(first + gathered_cells, cells.end)}, pieces, band);
    plan[n] = band;  // a copy has no room to spare
  });
  return plan;
}

}  // namespace advecta::internal::cpu
