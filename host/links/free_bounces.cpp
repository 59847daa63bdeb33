#include "links/free_bounces.hpp"

namespace advecta::internal {
namespace {

/// The one condition of all the solid's surface; null if there are several.
const Condition* only_condition(const Boundaries& boundaries) {
  const std::vector<Patch>& patches = boundaries.surfaces[solid_surface];
  const bool is_one = boundaries.solid && boundaries.solid->openings.empty() && patches.size() == 1;
  return is_one ? patches.front().condition.get() : nullptr;
}

bool has_plain_walls(const Boundaries& boundaries) {
  const Condition* condition = only_condition(boundaries);
  return condition != nullptr && condition->has_friction() && !boundaries.solid->is_curved;
}

bool has_plain_mirrors(const Case& setup, int part) {
  const Condition* condition = only_condition(setup.part(part).boundaries);
  if (condition == nullptr || !condition->is_mirror() || condition->passage() != Passage::closed)
    return false;
  const ScalarCase* scalar =
      part > 0 || !setup.flow ? &setup.scalars[part - (setup.flow ? 1 : 0)] : nullptr;
  return scalar == nullptr || !scalar->velocity.is_from_flow() ||
         has_plain_walls(setup.part(0).boundaries);
}

}  // namespace

FreeBounces::FreeBounces(const Case& setup, int part, bool is_offered)
    : grid_(setup.grid), is_offered_(is_offered) {
  const Model& model = *setup.part(part).model;
  const bool walls = has_plain_walls(setup.part(part).boundaries);
  const bool mirrors = has_plain_mirrors(setup, part);
  for (int i = 1; i < model.size && is_offered; ++i) {
    const Vector<int>& c = model.velocities[i];
    if (walls || (mirrors && dot(c, c) == 1)) certain_at_solid_ |= 1U << i;
    if (const int across = c[grid_.layer_axis()]; across != 0)
      from_side_[across > 0 ? below : above] |= 1U << i;
  }
}

/// A neighbouring rank's message overwrites all the populations that come from its side.
std::uint32_t FreeBounces::possible(const Cell& cell) const {
  if (!is_offered_) return 0;
  const Index layer = cell[grid_.layer_axis()];
  std::uint32_t links = ~0U;
  if (grid_.is_slab() && layer == grid_.own_layers().first) links &= ~from_side_[below];
  if (grid_.is_slab() && layer == grid_.own_layers().end - 1) links &= ~from_side_[above];
  return links;
}

std::uint32_t FreeBounces::certain(const Cell& cell) const {
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    const int place = grid_.in_domain(axis, cell[axis]);
    if (place == 0 || place == grid_.whole()[axis] - 1) return 0;
  }
  return certain_at_solid_ & possible(cell);
}

}  // namespace advecta::internal
