// Finite differences on the grid.
#pragma once

#include "advecta/internal/kernel/numbering.hpp"

namespace advecta::internal {

/// The fluid cells of the domain, or of a rank's part of it, and which are neighbours.
struct Region {
  Vector<int> cells{};
  Vector<bool> periodic{true, true, true};
  const std::uint8_t* solid = nullptr;  ///< null if there is none
  Index pitch = 0;                      ///< from row to row in `solid`
  Cell offset{};                        ///< the place of the first cell in the domain
  Vector<int> whole{};                  ///< the cells of the domain

  ADVECTA_INLINE bool is_solid(const Cell& cell) const {
    return solid != nullptr && solid[(Index{cell[2]} * cells[1] + cell[1]) * pitch + cell[0]] != 0;
  }

  /// Whether a step from `cell` leaves the domain.
  ADVECTA_INLINE bool leaves(const Cell& cell, int axis, int step) const {
    const int next = offset[axis] + cell[axis] + step;
    return !periodic[axis] && (next < 0 || next >= whole[axis]);
  }

  /// Moves `cell` by ±1 if there is fluid there.
  ADVECTA_INLINE bool walk(Cell& cell, int axis, int step) const {
    Cell next = cell;
    next[axis] = shifted(cell[axis], step, cells[axis]);
    if (leaves(cell, axis, step) || is_solid(next)) return false;
    cell = next;
    return true;
  }
};

/// The derivative along `axis` of `values[stride · number]`: of fourth order, and near a wall of
/// second order from fluid cells alone.
template <class Real>
ADVECTA_INLINE Real derivative(const Real* values, int stride, const Numbering& numbers,
                               const Region& region, const Cell& cell, int axis) {
  if (region.is_solid(cell)) return 0;
  const Real here = values[stride * numbers.of(cell)];
  // The differences from here to up to two cells on one side; returns how many there are.
  const auto look = [&](int step, Real& near, Real& far) {
    Cell other = cell;
    if (!region.walk(other, axis, step)) return 0;
    near = values[stride * numbers.of(other)] - here;
    if (!region.walk(other, axis, step)) return 1;
    far = values[stride * numbers.of(other)] - here;
    return 2;
  };
  Real ahead = 0;
  Real far_ahead = 0;
  Real behind = 0;
  Real far_behind = 0;
  const int forward = look(1, ahead, far_ahead);
  const int backward = look(-1, behind, far_behind);
  const Real near = ahead - behind;
  const Real far = far_ahead - far_behind;
  if (forward + backward == 4) return (8 * near - far) * (Real{1} / 12);
  if (forward > 0 && backward > 0) return near / 2;
  return forward + backward == 2 ? 2 * near - far / 2 : near;
}

/// `velocity` has three values for each cell.
template <class Real>
ADVECTA_INLINE Vector<Real> curl(const Real* velocity, const Numbering& numbers,
                                 const Region& region, const Cell& cell) {
  const auto gradient = [&](int component, int axis) {
    return derivative(velocity + component, 3, numbers, region, cell, axis);
  };
  return {gradient(2, 1) - gradient(1, 2), gradient(0, 2) - gradient(2, 0),
          gradient(1, 0) - gradient(0, 1)};
}

}  // namespace advecta::internal
