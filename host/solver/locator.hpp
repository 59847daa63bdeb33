// Finding the entries of populations on the host.
#pragma once

#include <utility>

#include "advecta/internal/kernel/layout.hpp"
#include "advecta/internal/kernel/links.hpp"
#include "core/closed_links.hpp"
#include "core/grid.hpp"

namespace advecta::internal {

/// `Layout::locate`, with what the host knows. In sparse storage the list of cells is on the
/// device.
class Locator {
 public:
  Locator(const Model& model, const Grid& grid, const Layout& layout, const Vector<bool>& periodic)
      : model_(model),
        layout_(layout),
        numbers_(grid.numbering()),
        region_(grid.region(periodic)),
        own_(grid.own_cells()) {}

  Entries operator()(Index cell, int i) {
    const Cell place = cell_at(layout_.cells, cell);
    if (!layout_.is_sparse()) return {layout_.locate(0, i, place), layout_.locate(1, i, place)};
    if (std::exchange(last_cell_, cell) != cell)
      closed_ = own_.contains(cell) ? closed_links(model_, region_, place) : ~0U;
    const Index number = numbers_.of(place);
    const Index own = i * layout_.slot_stride + number;
    return {own, i == 0 ? own
                        : odd_entry(numbers_, layout_.slot_stride, {place, closed_}, number, i,
                                    model_.velocities[i])};
  }

 private:
  const Model& model_;
  const Layout& layout_;
  Numbering numbers_;
  Region region_;
  Range own_;
  Index last_cell_ = -1;
  std::uint32_t closed_ = 0;  ///< its links
};

}  // namespace advecta::internal
