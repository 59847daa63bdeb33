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
  const ScalarCase* scalar = setup.scalar_of_part(part);
  return scalar == nullptr || !scalar->velocity.is_from_flow() ||
         has_plain_walls(setup.part(0).boundaries);
}

}  // namespace

FreeBounces::FreeBounces(const Domain& domain, int part, const Model& model, bool is_offered)
    : grid_(domain.grid), model_(model), is_offered_(is_offered) {
  const Case& setup = domain.setup();
  const bool walls = has_plain_walls(setup.part(part).boundaries);
  const bool mirrors = has_plain_mirrors(setup, part);
  for (int i = 1; i < model.size && is_offered; ++i) {
    const Vector<int>& c = model.velocities[i];
    if (walls || (mirrors && dot(c, c) == 1)) certain_at_solid_ |= 1U << i;
  }
}

/// A neighbouring rank's message overwrites all the populations that come from its side.
std::uint32_t FreeBounces::possible(const Cell& cell) const {
  if (!is_offered_) return 0;
  std::uint32_t links = ~0U;
  for (int i = 1; i < model_.size && grid_.is_split(); ++i) {
    if (grid_.partition().neighbour_at(cell, model_.velocities[opposite(i)])) links &= ~(1U << i);
  }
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
