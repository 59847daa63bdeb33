// A ray along each row of cells toggles between outside and inside at each triangle that it meets.
#include "geometry/voxelise.hpp"

#include <algorithm>
#include <cmath>

namespace advecta::internal {
namespace {

/// Twice the area of (a, b, point) in the y-z plane.
double area_beside(const Vector<double>& a, const Vector<double>& b, double y, double z) {
  return (b[1] - a[1]) * (z - a[2]) - (b[2] - a[2]) * (y - a[1]);
}

/// Whether the edge crosses the half-line from (y, z) towards +y. The ends are put in order first,
/// so that the two triangles of an edge get the same answer whatever the rounding.
bool crosses(const Vector<double>& a, const Vector<double>& b, double y, double z) {
  const bool rising = a[2] < b[2];
  const Vector<double>& low = rising ? a : b;
  const Vector<double>& high = rising ? b : a;
  return low[2] <= z && z < high[2] && area_beside(low, high, y, z) > 0;
}

/// Where the ray through (y, z) meets the plane of a triangle.
double meeting_point(const Triangle& t, double y, double z) {
  const double whole = area_beside(t[0], t[1], t[2][1], t[2][2]);
  const auto [least, most] = std::minmax({t[0][0], t[1][0], t[2][0]});
  if (whole == 0) return least;
  const double rise = area_beside(t[2], t[0], y, z) * (t[1][0] - t[0][0]) +
                      area_beside(t[0], t[1], y, z) * (t[2][0] - t[0][0]);
  return std::clamp(t[0][0] + rise / whole, least, most);
}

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

}  // namespace

SolidMask voxelise(std::span<const Triangle> mesh, const Grid& grid) {
  const Vector<int> cells = grid.whole();
  const auto next_centre = [&](double coordinate, int axis) {
    return static_cast<int>(std::clamp(std::ceil(coordinate), 0.0, 1.0 * cells[axis]));
  };
  SolidMask inside(cell_count(grid.cells));
  // A slab may hold a layer of the domain twice, once as a ghost that has wrapped around.
  const auto toggle = [&](const Cell& in_domain) {
    const int axis = grid.layer_axis();
    for (const Index wrap : {-1, 0, 1}) {
      const Index layer = in_domain[axis] - grid.slab.offset + wrap * cells[axis];
      if (layer < 0 || layer >= grid.cells[axis]) continue;
      Cell cell = in_domain;
      cell[axis] = static_cast<int>(layer);
      inside[dense_index(grid.cells, cell)] ^= 1;
    }
  };
  for (const Triangle& original : mesh) {
    const Triangle t = on_grid(original, grid);
    const auto [low_y, high_y] = std::minmax({t[0][1], t[1][1], t[2][1]});
    const auto [low_z, high_z] = std::minmax({t[0][2], t[1][2], t[2][2]});
    for (int z = next_centre(low_z, 2); z < next_centre(high_z, 2); ++z) {
      for (int y = next_centre(low_y, 1); y < next_centre(high_y, 1); ++y) {
        if ((crosses(t[0], t[1], y, z) != crosses(t[1], t[2], y, z)) == crosses(t[2], t[0], y, z))
          continue;
        const int x = next_centre(meeting_point(t, y, z), 0);
        if (x < cells[0]) toggle({x, y, z});
      }
    }
  }
  for (Index n = 0; n < std::ssize(inside); ++n) {
    if (n % cells[0] != 0) inside[n] ^= inside[n - 1];
  }
  return inside;
}

}  // namespace advecta::internal
