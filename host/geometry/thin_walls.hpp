// The parts of a mesh that pass between the centres of the cells.
#pragma once

#include "geometry/voxelise.hpp"

namespace advecta::internal {

/// Cells and places are those of the whole domain, so all ranks find the same.
struct ThinParts {
  /// The cells that must be solid, so that no link leads through a wall.
  std::vector<Cell> walls;
  /// A point of each shell that lies in the box, and still changes no cell.
  std::vector<Vector<double>> lost;
};

/// A link that only grazes a body is no wall's, since the fluid has a short way round.
ThinParts find_thin_parts(std::span<const Triangle> mesh, const Shells& shells, bool fluid_inside,
                          const Grid& grid);

}  // namespace advecta::internal
