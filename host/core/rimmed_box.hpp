// Arrays on the grid that also hold a rim of one cell around it.
#pragma once

#include <algorithm>
#include <span>

#include "core/grid.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal {

/// The numbering of such an array. A cell's coordinates run from −1 to the number of cells.
class RimmedBox {
 public:
  static constexpr int line = 8;

  RimmedBox() = default;
  /// Rows start on multiples of `line`, and the rim of each lies at the end of the row before.
  explicit RimmedBox(const Grid& grid)
      : pitch_((Index{grid.cells[0]} + 2 + line - 1) / line * line),
        plane_(grid.dimensions == 3 ? pitch_ * (grid.cells[1] + 2) : 0),
        origin_(2 * pitch_ + plane_),
        size_(2 * pitch_ + (grid.dimensions == 3 ? plane_ * (grid.cells[2] + 2)
                                                 : pitch_ * (grid.cells[1] + 2))) {}

  /// One row that stands for all.
  static RimmedBox of_one_row(const Grid& grid) {
    RimmedBox box(grid);
    box.origin_ = line;
    box.size_ = box.pitch_ + Index{4} * line;
    box.pitch_ = box.plane_ = 0;
    return box;
  }

  Index size() const { return size_; }
  Index stride(int axis) const { return axis == 0 ? 1 : axis == 1 ? pitch_ : plane_; }
  Index offset(const Vector<int>& shift) const {
    return shift[2] * plane_ + shift[1] * pitch_ + shift[0];
  }
  Index index(const Cell& cell) const { return origin_ + offset(cell); }

 private:
  Index pitch_ = 0;
  Index plane_ = 0;
  Index origin_ = 0;
  Index size_ = 0;
};

/// Calls `visit(cell, index in the box)` for each of the rank's own cells, on all threads. Each
/// thread has its own copy of `visit`.
template <class Visit>
void for_own_cells(const Grid& grid, const RimmedBox& box, const Visit& visit) {
  const Range rows = grid.own_rows();
  parallel_for(rows.size(), [&, own = visit](Index row) mutable {
    Cell cell = first_cell_of_row(grid.cells, rows.first + row);
    for (Index n = box.index(cell); cell[0] < grid.cells[0]; ++cell[0]) own(cell, n++);
  });
}

/// Fills the cells around the rank's own with their values across a periodic face or a cut. Beyond
/// any other face, they keep what they have.
template <class T>
void fill_rim(const Grid& grid, const Vector<bool>& periodic, const RimmedBox& box,
              std::span<T> values) {
  const int deep = grid.dimensions == 3 ? 1 : 0;
  const int last_axis = grid.layer_axis();
  for (int axis = 0; axis < grid.dimensions; ++axis) {
    if (!periodic[axis] || (axis == last_axis && grid.is_slab())) continue;
    Cell end{grid.cells[0], grid.cells[1], grid.cells[2] - 1 + deep};
    end[axis] = -1;
    const Index step = box.stride(axis);
    const Index length = step * grid.cells[axis];
    for (int z = -deep; z <= end[2]; ++z) {
      for (int y = -1; y <= end[1]; ++y) {
        for (Index n = box.index({-1, y, z}); n <= box.index({end[0], y, z}); ++n) {
          values[n] = values[n + length];
          values[n + length + step] = values[n + step];
        }
      }
    }
  }
  if (!grid.is_slab()) return;
  const Region region = grid.region(periodic);
  const auto layer = [&](Index number) {
    Cell corner{-1, -1, -deep};
    corner[last_axis] = static_cast<int>(number);
    return std::as_writable_bytes(values.subspan(box.index(corner), box.stride(last_axis)));
  };
  const Range own = grid.own_layers();
  const auto has_neighbour = [&](Side side) {
    Cell edge{};
    edge[last_axis] = static_cast<int>(side == below ? own.first : own.end - 1);
    return !region.leaves(edge, last_axis, side == below ? -1 : 1);
  };
  Ranks& ranks = grid.ranks();
  if (has_neighbour(below)) ranks.receive(below, layer(own.first - 1));
  if (has_neighbour(above)) ranks.receive(above, layer(own.end));
  if (has_neighbour(below)) ranks.send(below, layer(own.first));
  if (has_neighbour(above)) ranks.send(above, layer(own.end - 1));
  ranks.finish_messages();
}

}  // namespace advecta::internal
