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

SideView SideVelocity::view() const {
  return {region_,
          grid_.numbering(),
          grid_.own_cells(),
          grid_.dimensions,
          grid_.origin,
          grid_.spacing,
          const_cast<double*>(upper_.as<double>().data()),
          open_faces_.data(),
          const_cast<OpenSide*>(open_.data()),
          std::ssize(open_)};
}

[[gnu::flatten]] std::array<double, 6> SideVelocity::around(const Cell& cell, Index number) const {
  return view().around(cell, number);
}

double SideVelocity::top_speed() const {
  double top = 0;
  for (const double speed : upper_.as<double>()) top = std::max(top, std::abs(speed));
  for (const OpenSide& side : open_) top = std::max(top, std::abs(side.speed));
  return grid_.ranks().max(top);
}

}  // namespace advecta::internal
