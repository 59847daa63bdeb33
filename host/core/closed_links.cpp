#include "core/closed_links.hpp"

namespace advecta::internal {
namespace {

// A set of the 3 × 3 × 3 cells around a cell is a word, with x fastest.
constexpr std::uint32_t middle = 1U << 13;
constexpr std::uint32_t all_around = (1U << 27) - 1;
constexpr Vector<int> bit_strides{1, 3, 9};
/// The cells in the middle of each axis.
constexpr Vector<std::uint32_t> middle_layers{0222222222, 0070070070, 0000777000};

/// Of a cell whose neighbours all lie in the box, at their plain distances.
std::uint32_t solid_around_inner(const Region& region, const Cell& cell) {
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

}  // namespace

std::uint32_t fluid_around(const Region& region, const Cell& cell) {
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
    for (const int step : {-1, 0, 1})
      places[axis][step + 1] = shifted(cell[axis], step, region.cells[axis]);
    if (region.leaves(cell, axis, -1)) inside &= ~(middle_layers[axis] >> bit_strides[axis]);
    if (region.leaves(cell, axis, 1)) inside &= ~(middle_layers[axis] << bit_strides[axis]);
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

std::uint32_t closed_links(const Model& model, const Region& region, const Cell& cell) {
  const std::uint32_t fluid = fluid_around(region, cell);
  if (fluid == all_around) return 0;
  // Each round steps outwards along one more axis.
  std::uint32_t joined = middle;
  for (int round = 0; round < 3; ++round) {
    for (int axis = 0; axis < 3; ++axis) {
      const std::uint32_t from = joined & middle_layers[axis];
      joined |= (from << bit_strides[axis] | from >> bit_strides[axis]) & fluid;
    }
  }
  std::uint32_t closed = 0;
  for (int i = 1; i < model.size; ++i)
    closed |= (~joined >> (13 - dot(model.velocities[i], bit_strides))) % 2 << i;
  return closed;
}

}  // namespace advecta::internal
