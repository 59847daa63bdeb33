#include "core/closed_links.hpp"

namespace advecta::internal {

std::uint32_t closed_links(const Model& model, const Region& region, const Cell& cell) {
  const std::uint32_t fluid = fluid_around(region, cell);
  if (fluid == all_around) return 0;
  // Each round steps outwards along one more axis.
  std::uint32_t joined = bit_around({});
  for (int round = 0; round < 3; ++round) {
    for (int axis = 0; axis < 3; ++axis) {
      const std::uint32_t from = joined & middle_layer(axis);
      joined |= (from << bit_stride(axis) | from >> bit_stride(axis)) & fluid;
    }
  }
  std::uint32_t closed = 0;
  for (int i = 1; i < model.size; ++i)
    closed |= (~joined >> (13 - dot(model.velocities[i], Vector<int>{1, 3, 9}))) % 2 << i;
  return closed;
}

}  // namespace advecta::internal
