#include "boundary/crossings.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "parallel/threads.hpp"

namespace advecta::internal {
namespace {

/// Of two faces that a link crosses, the one with the greater claim decides. Between conditions of
/// one kind it goes by what they give, so that the order of the axes does not matter.
auto claim_of(const Condition& condition, int axis, const Vector<double>& position) {
  double amount = condition.level() != nullptr ? (*condition.level())(position, 0) : 0;
  double speed = 0;
  if (const VectorProfile* u = condition.velocity()) {
    amount = std::abs((*u)[axis](position, 0));
    speed = std::hypot((*u)[0](position, 0), (*u)[1](position, 0), (*u)[2](position, 0));
  }
  return std::tuple(condition.priority(), amount, speed, condition.is_unsteady());
}

}  // namespace

Crossings::Crossings(const Model& model, const Boundaries& boundaries, const Grid& grid)
    : model_(model),
      boundaries_(boundaries),
      grid_(grid),
      region_(grid.region(boundaries_.periodic())) {}

bool Crossings::is_joined(const Cell& cell, const Vector<int>& shift) const {
  if (shift == Vector<int>{}) return true;
  for (int axis = 0; axis < 3; ++axis) {
    Cell next = cell;
    Vector<int> rest = shift;
    rest[axis] = 0;
    if (shift[axis] != 0 && region_.walk(next, axis, shift[axis]) && is_joined(next, rest))
      return true;
  }
  return false;
}

std::vector<Index> Crossings::boundary_cells() const {
  const Vector<int>& cells = grid_.cells;
  std::vector<std::uint8_t> marked(cell_count(cells));
  parallel_for(row_count(cells), [&](Index row) {
    for (Cell cell = first_cell_of_row(cells, row); cell[0] < cells[0]; ++cell[0]) {
      bool suspect = region_.solid != nullptr;
      for (int a = 0; a < 3; ++a)
        suspect = suspect || region_.leaves(cell, a, -1) || region_.leaves(cell, a, 1);
      if (!suspect || region_.is_solid(cell)) continue;
      const auto is_open = [&](const Vector<int>& c) { return is_joined(cell, c); };
      marked[dense_index(cells, cell)] = std::ranges::all_of(model_.velocities, is_open) ? 0 : 1;
    }
  });
  std::vector<Index> found;
  for (Index n = grid_.own_cells().first; n < grid_.own_cells().end; ++n) {
    if (marked[n] != 0) found.push_back(n);
  }
  return found;
}

std::optional<Crossing> Crossings::find(const Slot& slot) const {
  const Cell cell = cell_at(grid_.cells, slot.cell);
  const Vector<int>& back = model_.velocities[opposite(slot.population)];
  if (is_joined(cell, back)) return std::nullopt;

  const Vector<double> centre = grid_.centre(cell);
  Crossing crossing;
  for (int a = 0; a < 3; ++a) crossing.position[a] = centre[a] + back[a] * grid_.spacing / 2;
  const auto consider_face = [&](int face, const Condition& condition) {
    if (crossing.condition != nullptr) {
      const auto order = claim_of(condition, face / 2, crossing.position) <=>
                         claim_of(*crossing.condition, crossing.surface / 2, crossing.position);
      if (std::is_eq(order)) crossing.is_contested = true;
      if (!std::is_gt(order)) return;
    }
    crossing = {face, &condition, crossing.position};
  };
  bool beside_solid = false;
  for (int axis = 0; axis < 3; ++axis) {
    if (back[axis] == 0) continue;
    if (region_.leaves(cell, axis, back[axis])) {
      // A region of a face is made of whole sides of cells.
      Vector<double> side = centre;
      side[axis] = crossing.position[axis];
      const int face = 2 * axis + (back[axis] > 0 ? 1 : 0);
      consider_face(face, boundaries_.at(face, side));
    } else if (Cell next = cell; !region_.walk(next, axis, back[axis])) {
      beside_solid = true;
    }
  }
  if (!beside_solid && crossing.condition != nullptr) return crossing;
  const Condition& solid = boundaries_.at(solid_surface, crossing.position);
  if (crossing.condition == nullptr || solid.priority() > crossing.condition->priority())
    return Crossing{solid_surface, &solid, crossing.position};
  return crossing;
}

/// Along each axis that is blocked, the population turns round instead of moving; along `open_axis`
/// it does neither.
std::optional<Slot> Crossings::image(const Slot& slot, int open_axis) const {
  const Cell cell = cell_at(grid_.cells, slot.cell);
  Vector<int> velocity = model_.velocities[slot.population];
  Vector<int> shift{};
  Cell source = cell;
  for (int axis = 0; axis < 3; ++axis) {
    if (velocity[axis] == 0 || axis == open_axis) continue;
    if (Cell next = cell; region_.walk(next, axis, -velocity[axis])) {
      shift[axis] = -velocity[axis];
      source[axis] = next[axis];
    } else {
      velocity[axis] = -velocity[axis];
    }
  }
  if (!is_joined(cell, shift)) return std::nullopt;
  const auto population =
      std::ranges::find(model_.velocities, velocity) - model_.velocities.begin();
  return Slot{dense_index(grid_.cells, source), static_cast<int>(population)};
}

Slot Crossings::mirror_source(const Slot& slot) const {
  const auto reversed = [](const Slot& s) { return Slot{s.cell, opposite(s.population)}; };
  const std::optional<Slot> source = image(slot, -1);
  if (!source || *source == reversed(slot)) return reversed(slot);
  // Run backwards, the path must be a mirror's too, and lead here.
  const std::optional<Crossing> other = find(reversed(*source));
  return other && other->condition->is_mirror() && image(reversed(*source), -1) == reversed(slot)
             ? *source
             : reversed(slot);
}

Slot Crossings::copy_source(const Slot& slot, const Crossing& crossing) const {
  if (crossing.surface == solid_surface || crossing.is_contested) return slot;
  return image(slot, crossing.surface / 2).value_or(slot);
}

}  // namespace advecta::internal
