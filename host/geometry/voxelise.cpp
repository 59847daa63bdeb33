// A ray along each row of cells counts the shells that it enters and leaves.
#include "geometry/voxelise.hpp"

#include <algorithm>
#include <cmath>

#include "geometry/rays.hpp"

namespace advecta::internal {
namespace {

/// In units of cells, with the centres at whole numbers. A corner that misses a centre's coordinate
/// only by rounding is put on it.
Triangle on_grid(Triangle triangle, const Grid& grid) {
  for (Vector<double>& corner : triangle) {
    for (int axis = 0; axis < 3; ++axis) {
      const double exact = (corner[axis] - grid.domain_centre(axis, 0)) / grid.spacing;
      corner[axis] = std::abs(exact - std::round(exact)) < 1e-4 ? std::round(exact) : exact;
    }
  }
  return triangle;
}

int next_centre(double coordinate, const Grid& grid, int axis) {
  return static_cast<int>(std::clamp(std::ceil(coordinate), 0.0, 1.0 * grid.whole()[axis]));
}

}  // namespace

std::vector<RayHit> cast_rays(std::span<const Triangle> mesh, const Grid& grid,
                              const Shells& shells, int axis) {
  const int across = (axis + 1) % 3;
  const int up = (axis + 2) % 3;
  std::vector<RayHit> hits;
  for (std::size_t number = 0; number < mesh.size(); ++number) {
    Triangle t = on_grid(mesh[number], grid);
    for (Vector<double>& corner : t) corner = {corner[axis], corner[across], corner[up]};
    const auto [low_y, high_y] = std::minmax({t[0][1], t[1][1], t[2][1]});
    const auto [low_z, high_z] = std::minmax({t[0][2], t[1][2], t[2][2]});
    for (int z = next_centre(low_z, grid, up); z < next_centre(high_z, grid, up); ++z) {
      for (int y = next_centre(low_y, grid, across); y < next_centre(high_y, grid, across); ++y) {
        Cell ray{};
        ray[across] = y;
        ray[up] = z;
        if (const int winding = winding_of(t, y, z); winding != 0)
          hits.push_back({ray, meeting_point(t, y, z), shells.of_triangle(number), winding});
      }
    }
  }
  std::ranges::sort(hits, {}, [](const RayHit& hit) { return std::pair(hit.ray, hit.place); });
  return hits;
}

SolidMask voxelise(std::span<const Triangle> mesh, const Grid& grid, const Shells& shells) {
  const Vector<int> cells = grid.whole();
  struct Hit {
    Index cell;  ///< the first one behind the triangle
    int shell;
    int winding;
  };
  std::vector<Hit> hits;
  for (const RayHit& hit : cast_rays(mesh, grid, shells, 0)) {
    const int x = next_centre(hit.place, grid, 0);
    if (x == cells[0]) continue;
    grid.partition().for_copies_of({x, hit.ray[1], hit.ray[2]}, [&](const Cell& cell) {
      hits.push_back({dense_index(grid.cells, cell), hit.shell, hit.winding});
    });
  }
  std::ranges::sort(hits, {}, &Hit::cell);
  SolidMask inside(cell_count(grid.cells));
  Shells::Windings windings;
  for (std::size_t k = 0; k < hits.size(); ++k) {
    const auto [cell, shell, winding] = hits[k];
    if ((windings[shell] += winding) == 0) windings.erase(shell);
    const Index row_end = (cell / cells[0] + 1) * cells[0];
    const Index end = k + 1 < hits.size() ? std::min(hits[k + 1].cell, row_end) : row_end;
    if (end > cell && shells.is_inside(windings))
      std::fill(inside.begin() + cell, inside.begin() + end, 1);
    if (end == row_end) windings.clear();
  }
  return inside;
}

}  // namespace advecta::internal
