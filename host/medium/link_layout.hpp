// Where the numbers of a medium's links lie, on the host and on a device alike.
#pragma once

#include "core/grid.hpp"
#include "core/model.hpp"

namespace advecta::internal {

/// Each link has a half-flux, and a link along an axis also an extra weight.
///
/// In dense storage a cell holds its forward links, and the arrays have a rim of one cell, so no
/// index wraps. In sparse storage a cell has no neighbour at a fixed distance, so it holds them
/// all.
struct LinkLayout {
  LinkLayout() = default;
  /// If `is_uniform`, one dense row stands for all.
  LinkLayout(const Grid& grid, const Model& model, bool is_uniform);

  /// Of a cell in the first array.
  Index index(const Cell& cell) const {
    if (fluid) return Numbering{cells, 0, fluid->words.data()}.of(cell);
    return origin + cell[2] * plane_stride + cell[1] * pitch + cell[0];
  }

  /// Whether link i of a cell, of velocity `c`, has the same place as the forward link of another
  /// cell of this rank, which is then the one to write it.
  bool is_written_by_neighbour(const Grid& grid, const Region& region, const Cell& cell, int i,
                               const Vector<int>& c) const {
    if (fluid || is_forward(i) || grid.partition().neighbour_at(cell, c)) return false;
    const Cell other{cell[0] + c[0], cell[1] + c[1], cell[2] + c[2]};
    for (int a = 0; a < 3; ++a) {
      if (other[a] < 0 || other[a] >= cells[a]) return false;
    }
    return !region.is_solid(other);
  }

  Vector<int> cells{};
  std::shared_ptr<const FluidCells> fluid;
  Index origin = 0;
  Index pitch = 0;
  Index plane_stride = 0;
  Index array_size = 0;  ///< a multiple of `line`
  int arrays = 0;
  /// From a cell's index to the numbers of its link i. Those along the axes come first.
  std::array<Index, max_populations> to_flux{};
  std::array<Index, 7> to_extra{};

  static constexpr int line = 8;
};

/// The side of its cell that a link along an axis crosses, numbered like the faces of the box.
inline int face_of_link(int i) {
  return opposite(i) - 1;
}

inline LinkLayout::LinkLayout(const Grid& grid, const Model& model, bool is_uniform)
    : cells(grid.cells), fluid(grid.fluid) {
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
