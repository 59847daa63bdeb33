// Which fluid cells are joined to which.
#pragma once

#include "core/grid.hpp"

namespace advecta::internal {

/// `marks` has a one for some of the rank's own fluid cells. This adds all that can be reached from
/// them through the sides of fluid cells, on any rank.
void flood(const Grid& grid, const Vector<bool>& periodic, std::vector<std::uint8_t>& marks);

/// The share of the box that is fluid and joined to both faces across an axis.
double connected_porosity(const Grid& grid, Vector<bool> periodic, int axis);

}  // namespace advecta::internal
