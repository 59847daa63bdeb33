// From a closed surface to the cells inside it.
#pragma once

#include <span>

#include "core/grid.hpp"
#include "geometry/shells.hpp"

namespace advecta::internal {

/// Where a line through the centres of the cells meets a triangle.
struct RayHit {
  Cell ray{};        ///< its first cell in the whole domain
  double place = 0;  ///< along it, with the centres at whole numbers
  int shell = 0;
  int winding = 0;
};

/// Of all lines along an axis, one line after the other and in order on each.
std::vector<RayHit> cast_rays(std::span<const Triangle> mesh, const Grid& grid,
                              const Shells& shells, int axis);

/// One for each cell whose centre is inside. A centre on the surface counts as lying a little
/// further along each axis, so two bodies that touch share no cell and lose none.
SolidMask voxelise(std::span<const Triangle> mesh, const Grid& grid, const Shells& shells = {});

}  // namespace advecta::internal
