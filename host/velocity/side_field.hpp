// Values on the sides of the cells.
#pragma once

#include <vector>

#include "core/rimmed_box.hpp"

namespace advecta::internal {

/// `on[axis][n]` lies between the cell at n in the box and the next one along the axis. So the
/// sides in a lower face of the domain belong to the rim.
template <class T>
struct SideField {
  explicit SideField(const Grid& grid) : box(grid) {
    for (int axis = 0; axis < grid.dimensions; ++axis) on[axis].resize(box.size());
  }

  void fill_rim(const Grid& grid, const Vector<bool>& periodic) {
    for (int axis = 0; axis < grid.dimensions; ++axis)
      internal::fill_rim(grid, periodic, box, std::span(on[axis]));
  }

  RimmedBox box;
  Vector<std::vector<T>> on;
};

/// The velocity through each side, in the user's units.
using SideVelocity = SideField<double>;

}  // namespace advecta::internal
