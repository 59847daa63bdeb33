#include "boundary/boundaries.hpp"

namespace advecta::internal {

void for_each_side(const Grid& grid, const Boundaries& boundaries,
                   const std::function<void(const BoundarySide&)>& visit) {
  if (!grid.solid && !boundaries.has_faces()) return;
  const Region region = grid.region(boundaries.periodic());
  for (Index row = grid.own_rows().first; row < grid.own_rows().end; ++row) {
    for (Cell cell = first_cell_of_row(grid.cells, row); cell[0] < grid.cells[0]; ++cell[0]) {
      if (region.is_solid(cell)) continue;
      for (int face = 0; face < 2 * grid.dimensions; ++face) {
        const int step = face % 2 == 0 ? -1 : 1;
        if (Cell next = cell; region.walk(next, face / 2, step)) continue;
        Vector<double> position = grid.centre(cell);
        position[face / 2] += step * grid.spacing / 2;
        const int surface = region.leaves(cell, face / 2, step) ? face : solid_surface;
        visit({cell, face, surface, position, &boundaries.at(surface, position)});
      }
    }
  }
}

}  // namespace advecta::internal
