// Where the numbers of a medium's links lie, on the host and on a device alike.
#pragma once

#include "advecta/internal/kernel/link_weights.hpp"
#include "core/grid.hpp"
#include "core/model.hpp"

namespace advecta::internal {

struct LinkLayout : LinkPlaces {
  LinkLayout() = default;
  /// If `is_uniform`, one dense row stands for all.
  LinkLayout(const Grid& grid, const Model& model, bool is_uniform);

  std::shared_ptr<const FluidCells> fluid;  ///< which keeps the numbers
  Index array_size = 0;                     ///< a multiple of `line`
  int arrays = 0;

  static constexpr int line = 8;
};

inline LinkLayout::LinkLayout(const Grid& grid, const Model& model, bool is_uniform)
    : LinkPlaces{grid.numbering(), grid.own_cells()}, fluid(grid.fluid) {
  const Vector<int>& cells = grid.cells;
  // The rim of each row lies at the end of the row before.
  const Index row = (Index{cells[0]} + 2 + line - 1) / line * line;
  if (fluid) {
    // Arrays a whole number of pages apart would all compete for the same cache sets.
    array_size = (fluid->count() + 1023) / 1024 * 1024 + 96;
  } else if (is_uniform) {
    origin = line;
    array_size = row + Index{4} * line;
  } else {
    pitch = row;
    plane_stride = grid.dimensions == 3 ? row * (cells[1] + 2) : 0;
    origin = 2 * row + plane_stride;
    array_size = 2 * row + row * (cells[1] + 2) * (grid.dimensions == 3 ? cells[2] + 2 : 1);
  }
  const auto add_links = [&](auto& offsets, int end) {
    for (int i = 1; i < end; ++i) {
      const Vector<int>& c = model.velocities[i];
      offsets[i] = fluid || is_forward(i)
                       ? array_size * arrays++
                       : offsets[i - 1] + c[2] * plane_stride + c[1] * pitch + c[0];
    }
  };
  add_links(to_flux, model.size);
  add_links(to_extra, 1 + 2 * model.dimensions);
}

}  // namespace advecta::internal
