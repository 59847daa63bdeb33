// Which sides of the cells a given velocity may cross.
#pragma once

#include "velocity/openings.hpp"
#include "velocity/side_field.hpp"

namespace advecta::internal {

enum class SideKind : std::uint8_t {
  closed,
  inner,  ///< between two fluid cells
  open,   ///< between a fluid cell and the solid or the outside
};

class Passages {
 public:
  /// The grid must outlive the passages.
  Passages(const Grid& grid, const Boundaries& boundaries, const Openings& openings);
  /// All sides of the solid are open.
  Passages(const Grid& grid, const Vector<bool>& periodic, const std::array<bool, 6>& open_faces);

  const Grid& grid() const { return grid_; }
  const Vector<bool>& periodic() const { return region_.periodic; }
  const RimmedBox& box() const { return kinds_.box; }
  SideKind at(int axis, Index n) const { return kinds_.on[axis][n]; }

  /// Calls `visit(axis, n, cell, step)` for each of this rank's sides, on all threads, which each
  /// have their own copy of it. The side lies half a `step` from one of the rank's own cells.
  template <class Visit>
  void for_each(const Visit& visit) const {
    for_own_cells(grid_, box(), [this, own = visit](const Cell& cell, Index n) mutable {
      for (int axis = 0; axis < grid_.dimensions; ++axis) {
        own(axis, n, cell, 1);
        if (region_.leaves(cell, axis, -1)) own(axis, n - box().stride(axis), cell, -1);
      }
    });
  }

 private:
  const Grid& grid_;
  Region region_;
  SideField<SideKind> kinds_;
};

}  // namespace advecta::internal
