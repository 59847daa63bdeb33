#include "boundary/crossings.hpp"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "core/closed_links.hpp"
#include "core/vectors.hpp"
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
  if (dot(shift, shift) == 0) return true;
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
  return list_over_fluid<Index>(grid_, [&](std::vector<Index>& found, const Cell& cell, Index) {
    bool may_cross = region_.solid != nullptr;
    for (int a = 0; a < 3; ++a)
      may_cross = may_cross || region_.leaves(cell, a, -1) || region_.leaves(cell, a, 1);
    if (may_cross && closed_links(model_, region_, cell) != 0)
      found.push_back(dense_index(cells, cell));
  });
}

std::uint32_t Crossings::of_cell(Index cell) const {
  return closed_links(model_, region_, cell_at(grid_.cells, cell));
}

std::optional<Crossing> Crossings::find(const Slot& slot) const {
  const Cell cell = cell_at(grid_.cells, slot.cell);
  const Vector<int>& back = model_.velocities[opposite(slot.population)];
  if (is_joined(cell, back)) return std::nullopt;

  const Vector<double> centre = grid_.centre(cell);
  Crossing crossing;
  for (int a = 0; a < 3; ++a) crossing.position[a] = centre[a] + back[a] * grid_.spacing / 2;
  const auto consider_face = [&](int face, const Patch& patch) {
    const Condition& condition = *patch.condition;
    if (crossing.condition != nullptr) {
      const auto order = claim_of(condition, face / 2, crossing.position) <=>
                         claim_of(*crossing.condition, crossing.surface / 2, crossing.position);
      if (std::is_eq(order)) crossing.is_contested = true;
      if (!std::is_gt(order)) return;
    }
    crossing = {face, &condition, crossing.position, false, patch.account};
  };
  bool beside_solid = false;
  for (int axis = 0; axis < 3; ++axis) {
    if (back[axis] == 0) continue;
    const int face = 2 * axis + (back[axis] > 0 ? 1 : 0);
    if (region_.leaves(cell, axis, back[axis]) && !boundaries_.closed_by_solid[face]) {
      // A region of a face is made of whole sides of cells.
      Vector<double> side = centre;
      side[axis] = crossing.position[axis];
      consider_face(face, boundaries_.patch_at(face, side));
    } else if (Cell next = cell; !region_.walk(next, axis, back[axis])) {
      beside_solid = true;
    }
  }
  if (!beside_solid && crossing.condition != nullptr) return crossing;
  const int surface = boundaries_.surface_at(solid_surface, centre, crossing.position);
  const Patch& solid = boundaries_.patch_at(surface, crossing.position);
  if (crossing.condition == nullptr || solid.condition->priority() > crossing.condition->priority())
    return Crossing{surface, solid.condition.get(), crossing.position, false, solid.account};
  return crossing;
}

/// The link as one segment, or as its two halves if it wraps around the box. It has none if it
/// leaves through a face that has a condition.
std::vector<Segment> Crossings::segments_of(const Slot& slot) const {
  const Cell cell = cell_at(grid_.cells, slot.cell);
  const Vector<int>& back = model_.velocities[opposite(slot.population)];
  const Vector<double> centre = grid_.centre(cell);
  Vector<double> end = moved(centre, back, grid_.spacing);
  bool wraps = false;
  for (int axis = 0; axis < 3; ++axis) {
    const int next = grid_.in_domain(axis, cell[axis]) + back[axis];
    if (next >= 0 && next < grid_.whole()[axis]) continue;
    if (region_.periodic[axis]) {
      end[axis] -= back[axis] * grid_.length(axis);
      wraps = true;
    } else if (!boundaries_.closed_by_solid[2 * axis + (next < 0 ? 0 : 1)]) {
      return {};
    }
  }
  if (!wraps) return {{centre, end}};
  const double half = grid_.spacing / 2;
  return {{centre, moved(centre, back, half)}, {moved(end, back, -half), end}};
}

Wall Crossings::wall_of(const Slot& slot, const Crossing& crossing) const {
  if (crossing.surface != solid_surface || !boundaries_.solid->is_curved)
    return {crossing.position};
  const std::vector<Segment> segments = segments_of(slot);
  for (int i = 0; i < std::ssize(segments); ++i) {
    const auto& [from, to] = segments[i];
    const std::optional<Shape::Hit> hit = boundaries_.solid->shape->hit(segments[i]);
    if (!hit) continue;
    const double distance = (i + hit->distance) / static_cast<double>(segments.size());
    if (std::abs(distance - 0.5) < 1e-5) break;
    // At zero, the central rules would have nothing left that damps.
    Wall wall{moved(from, minus(to, from), hit->distance), std::clamp(distance, 0.001, 1.0)};
    Cell cell = cell_at(grid_.cells, slot.cell);
    const Vector<int>& away = model_.velocities[slot.population];
    if (!is_joined(cell, away)) return wall;
    for (int axis = 0; axis < 3; ++axis)
      cell[axis] = shifted(cell[axis], away[axis], grid_.cells[axis]);
    wall.behind = {dense_index(grid_.cells, cell), opposite(slot.population)};
    return wall;
  }
  return {crossing.position};
}

/// A surface with the normal n has |n_a| sides across the axis a in a unit of area, and Σ n_a² = 1.
double Crossings::true_area(const Slot& slot, const Crossing& crossing) const {
  if (crossing.surface < solid_surface || !boundaries_.solid->is_curved) return 1;
  const Shape& shape = *boundaries_.solid->shape;
  for (const Segment& segment : segments_of(slot)) {
    if (shape.hit(segment)) return shape.slant(segment);
  }
  return 1;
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
  const auto population = std::ranges::find_if(model_.velocities,
                                               [&](const Vector<int>& c) {
                                                 return c[0] == velocity[0] &&
                                                        c[1] == velocity[1] && c[2] == velocity[2];
                                               }) -
                          model_.velocities.begin();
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

/// A rule may draw only on the neighbours of its cell. Of the points that those surround, this
/// takes the one nearest to the opening that has the most fluid around it.
Crossings::Inside Crossings::inside_of_slant(const Slot& slot, const Crossing& crossing) const {
  if (crossing.surface <= solid_surface) return {};
  const FlatPatch& opening = boundaries_.opening(crossing.surface);
  if (std::abs(opening.normal[main_axis(opening.normal)]) > 1 - 1e-6) return {};
  const Cell cell = cell_at(grid_.cells, slot.cell);
  const double height =
      dot(minus(grid_.centre(cell), opening.centre), opening.normal) / grid_.spacing;
  const Vector<double> inward = scaled(opening.normal, height > 0 ? 1 : -1);
  const Vector<double> back = moved({}, model_.velocities[opposite(slot.population)]);
  Inside best;
  double most_fluid = 0;
  for (const double depth : {0.0, 0.25, 0.5, 0.75, 1.0}) {
    const Vector<double> point = moved(back, inward, depth - dot(back, inward));
    Inside inside;
    double fluid = 0;
    double mean_depth = 0;
    for (int n = 0; n < 27; ++n) {
      const Vector<int> shift{n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1};
      double weight = 1;
      Cell other = cell;
      for (int a = 0; a < 3; ++a) {
        weight *= std::max(0.0, 1 - std::abs(point[a] - shift[a]));
        other[a] = shifted(cell[a], shift[a], grid_.cells[a]);
      }
      if (weight < 1e-9 || !is_joined(cell, shift)) continue;
      inside.cells.emplace_back(dense_index(grid_.cells, other), weight);
      fluid += weight;
      mean_depth += weight * dot(moved({}, shift), inward);
    }
    if (fluid <= most_fluid + 1e-6) continue;
    for (auto& [other, weight] : inside.cells) weight /= fluid;
    const double beyond = -dot(back, inward) - std::abs(height);
    inside.reach =
        std::clamp(beyond / std::max(std::abs(height) + mean_depth / fluid, 1e-3), 0.0, 1.0);
    most_fluid = fluid;
    best = std::move(inside);
  }
  return best;
}

Slot Crossings::copy_source(const Slot& slot, const Crossing& crossing) const {
  if (crossing.surface == solid_surface || crossing.is_contested) return slot;
  if (crossing.surface < solid_surface) return image(slot, crossing.surface / 2).value_or(slot);
  // The steps of a slanted opening are no mirrors.
  const std::optional<Slot> source =
      image(slot, main_axis(boundaries_.opening(crossing.surface).normal));
  return source && source->population == slot.population ? *source : slot;
}

}  // namespace advecta::internal
