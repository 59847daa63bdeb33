// Internal: finite differences on the grid.
#pragma once

#include "advecta/kernel/cells.hpp"

namespace advecta {

/// The fourth-order derivative along `axis` of `values[stride · cell]`.
template <class Real>
ADVECTA_INLINE Real derivative(const Real* values, int stride, const Vector<int>& cells,
                               const Cell& cell, int axis) {
  const auto at = [&](int shift) {
    Cell neighbour = cell;
    neighbour[axis] = shifted(cell[axis], shift, cells[axis]);
    return values[stride * dense_index(cells, neighbour)];
  };
  return (8 * (at(1) - at(-1)) - (at(2) - at(-2))) * fraction<Real>(1, 12);
}

/// `velocity` has three values for each cell.
template <class Real>
ADVECTA_INLINE Vector<Real> curl(const Real* velocity, const Vector<int>& cells, const Cell& cell) {
  const auto gradient = [&](int component, int axis) {
    return derivative(velocity + component, 3, cells, cell, axis);
  };
  return {gradient(2, 1) - gradient(1, 2), gradient(0, 2) - gradient(2, 0),
          gradient(1, 0) - gradient(0, 1)};
}

}  // namespace advecta
