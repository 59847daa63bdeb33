// The 3 × 3 × 3 cells around a cell. A set of them is a word with a bit for each, with x fastest.
#pragma once

#include "advecta/internal/kernel/difference.hpp"

namespace advecta::internal {

inline constexpr std::uint32_t all_around = (1U << 27) - 1;

ADVECTA_INLINE constexpr std::uint32_t bit_around(const Vector<int>& shift) {
  return 1U << (13 + shift[0] + 3 * shift[1] + 9 * shift[2]);
}

/// From a cell's bit to that of the next one along an axis.
ADVECTA_INLINE constexpr int bit_stride(int axis) {
  return axis == 0 ? 1 : axis == 1 ? 3 : 9;
}

/// The cells in the middle of an axis.
ADVECTA_INLINE constexpr std::uint32_t middle_layer(int axis) {
  return axis == 0 ? 0222222222 : axis == 1 ? 0070070070 : 0000777000;
}

/// Of a cell whose neighbours all lie in the box, at their plain distances.
ADVECTA_INLINE std::uint32_t solid_around_inner(const Region& region, const Cell& cell) {
  std::uint32_t solid = 0;
  for (int row = 0; row < 9; ++row) {
    const std::uint8_t* first =
        region.solid +
        (Index{cell[2] + row / 3 - 1} * region.cells[1] + cell[1] + row % 3 - 1) * region.pitch +
        cell[0] - 1;
    solid |= ((first[0] != 0 ? 1U : 0U) | (first[1] != 0 ? 2U : 0U) | (first[2] != 0 ? 4U : 0U))
             << 3 * row;
  }
  return solid;
}

/// Those that are fluid.
ADVECTA_INLINE std::uint32_t fluid_around(const Region& region, const Cell& cell) {
  bool is_inner = true;
  for (int axis = 0; axis < 3; ++axis) {
    is_inner = is_inner && 0 < cell[axis] && cell[axis] + 1 < region.cells[axis] &&
               !region.leaves(cell, axis, -1) && !region.leaves(cell, axis, 1);
  }
  if (is_inner)
    return all_around & ~(region.solid != nullptr ? solid_around_inner(region, cell) : 0);

  Vector<Vector<int>> places{};
  std::uint32_t inside = all_around;
  for (int axis = 0; axis < 3; ++axis) {
    for (int step = -1; step <= 1; ++step)
      places[axis][step + 1] = shifted(cell[axis], step, region.cells[axis]);
    if (region.leaves(cell, axis, -1)) inside &= ~(middle_layer(axis) >> bit_stride(axis));
    if (region.leaves(cell, axis, 1)) inside &= ~(middle_layer(axis) << bit_stride(axis));
  }
  if (region.solid == nullptr) return inside;
  std::uint32_t solid = 0;
  int bit = 0;
  for (const int z : places[2]) {
    for (const int y : places[1]) {
      const std::uint8_t* row = region.solid + (Index{z} * region.cells[1] + y) * region.pitch;
      for (const int x : places[0]) solid |= (row[x] != 0 ? 1U : 0U) << bit++;
    }
  }
  return inside & ~solid;
}

}  // namespace advecta::internal
