// From a closed surface to the cells inside it.
#pragma once

#include <span>

#include "core/grid.hpp"
#include "geometry/shells.hpp"

namespace advecta::internal {

/// One for each cell whose centre is inside. A centre on the surface counts as lying a little
/// further along each axis, so two bodies that touch share no cell and lose none.
SolidMask voxelise(std::span<const Triangle> mesh, const Grid& grid, const Shells& shells = {});

}  // namespace advecta::internal
