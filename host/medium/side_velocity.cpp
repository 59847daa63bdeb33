#include "medium/side_velocity.hpp"

#include <cmath>

#include "core/layers.hpp"

namespace advecta::internal {

SideVelocity::SideVelocity(Grid grid, const Vector<bool>& periodic, std::vector<OpenSide> open)
    : grid_(std::move(grid)),
      region_(grid_.region(periodic)),
      upper_(Field::stored_like(grid_, grid_.dimensions, Precision::float64)),
      open_(std::move(open)),
      open_faces_(grid_.stored_cells()) {
  for (const OpenSide& side : open_)
    open_faces_[grid_.numbering().of(side.cell)] |= (side.is_given ? 1U : 1U + 64) << side.face;
}

std::array<double, 6> SideVelocity::around(const Cell& cell, Index number) const {
  std::array<double, 6> speeds{};
  for (int axis = 0; axis < grid_.dimensions; ++axis) {
    speeds[2 * axis + 1] = upper(number, axis);
    if (Cell lower = cell; region_.walk(lower, axis, -1))
      speeds[2 * axis] = upper(grid_.numbering().of(lower), axis);
  }
  if (open_faces_[number] == 0) return speeds;
  const auto place_of = [&](const OpenSide& side) { return dense_index(grid_.cells, side.cell); };
  for (auto side = std::ranges::lower_bound(open_, dense_index(grid_.cells, cell), {}, place_of);
       side != open_.end() && side->cell == cell; ++side)
    speeds[side->face] = side->speed;
  return speeds;
}

double SideVelocity::top_speed() const {
  double top = 0;
  for (const double speed : upper_.as<double>()) top = std::max(top, std::abs(speed));
  for (const OpenSide& side : open_) top = std::max(top, std::abs(side.speed));
  return grid_.ranks().max(top);
}

}  // namespace advecta::internal
