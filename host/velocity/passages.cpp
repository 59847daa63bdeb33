#include "velocity/passages.hpp"

namespace advecta::internal {

Passages::Passages(const Grid& grid, const Boundaries& boundaries, const Openings& openings)
    : grid_(grid), region_(grid.region(boundaries.periodic())), kinds_(grid) {
  const auto is_closed = [](const Condition& c) { return c.passage() == Passage::closed; };
  const bool solid_may_open = boundaries.any_on(solid_surface, std::not_fn(is_closed));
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
    const int surface = leaves ? 2 * axis + (step > 0 ? 1 : 0) : solid_surface;
    if (openings.at(surface, own.at(surface, position)).is_open())
      kinds_.on[axis][n] = SideKind::open;
  });
  kinds_.fill_rim(grid, periodic());
}

}  // namespace advecta::internal
