#include "velocity/passages.hpp"

namespace advecta::internal {

Passages::Passages(const Grid& grid, const Boundaries& boundaries, const Openings& openings)
    : grid_(grid), region_(grid.region(boundaries.periodic())), kinds_(grid) {
  const auto is_closed = [](const Condition& c) { return c.passage() == Passage::closed; };
  bool solid_may_open = false;
  for (int surface = solid_surface; surface < std::ssize(boundaries.surfaces); ++surface)
    solid_may_open = solid_may_open || boundaries.any_on(surface, std::not_fn(is_closed));
  for_each([&, own = boundaries](int axis, Index n, const Cell& cell, int step) {
    Cell next = cell;
    next[axis] = shifted(cell[axis], step, grid.cells[axis]);
    const bool leaves = region_.leaves(cell, axis, step);
    const int fluid_cells =
        (region_.is_solid(cell) ? 0 : 1) + (leaves || region_.is_solid(next) ? 0 : 1);
    if (fluid_cells == 2) kinds_.on[axis][n] = SideKind::inner;
    if (fluid_cells != 1 || (!leaves && !solid_may_open)) return;
    Vector<double> position = grid.centre(cell);
    position[axis] += step * grid.spacing / 2;
    Vector<double> centre = grid.centre(cell);
    if (region_.is_solid(cell)) centre[axis] += step * grid.spacing;
    const int surface =
        own.surface_at(leaves ? 2 * axis + (step > 0 ? 1 : 0) : solid_surface, centre, position);
    if (openings.at(surface, own.at(surface, position)).is_open())
      kinds_.on[axis][n] = SideKind::open;
  });
  kinds_.fill_rim(grid, periodic());
}

Passages::Passages(const Grid& grid, const Vector<bool>& periodic,
                   const std::array<bool, 6>& open_faces)
    : grid_(grid), region_(grid.region(periodic)), kinds_(grid) {
  for_each([&](int axis, Index n, const Cell& cell, int step) {
    Cell next = cell;
    next[axis] = shifted(cell[axis], step, grid.cells[axis]);
    if (region_.leaves(cell, axis, step)) {
      if (open_faces[2 * axis + (step > 0 ? 1 : 0)]) kinds_.on[axis][n] = SideKind::open;
    } else {
      kinds_.on[axis][n] =
          region_.is_solid(cell) || region_.is_solid(next) ? SideKind::open : SideKind::inner;
    }
  });
  kinds_.fill_rim(grid, periodic);
}

}  // namespace advecta::internal
