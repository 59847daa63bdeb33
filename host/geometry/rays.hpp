// Where a line along x meets a triangle. The triangles of a closed surface give answers that fit
// together, whatever the rounding.
#pragma once

#include <algorithm>

#include "io/mesh_reader.hpp"

namespace advecta::internal {

/// Twice the area of (a, b, point) in the y-z plane.
inline double area_beside(const Vector<double>& a, const Vector<double>& b, double y, double z) {
  return (b[1] - a[1]) * (z - a[2]) - (b[2] - a[2]) * (y - a[1]);
}

/// Whether the edge crosses the half-line from (y, z) towards +y. The ends are put in order first,
/// so that the two triangles of an edge get the same answer whatever the rounding.
inline bool crosses(const Vector<double>& a, const Vector<double>& b, double y, double z) {
  const bool rising = a[2] < b[2];
  const Vector<double>& low = rising ? a : b;
  const Vector<double>& high = rising ? b : a;
  return low[2] <= z && z < high[2] && area_beside(low, high, y, z) > 0;
}

/// Where the ray through (y, z) meets the plane of a triangle.
inline double meeting_point(const Triangle& t, double y, double z) {
  const double whole = area_beside(t[0], t[1], t[2][1], t[2][2]);
  const auto [least, most] = std::minmax({t[0][0], t[1][0], t[2][0]});
  if (whole == 0) return least;
  const double rise = area_beside(t[2], t[0], y, z) * (t[1][0] - t[0][0]) +
                      area_beside(t[0], t[1], y, z) * (t[2][0] - t[0][0]);
  return std::clamp(t[0][0] + rise / whole, least, most);
}

/// 1 or −1, by the side that the ray through (y, z) comes from; zero if it misses.
inline int winding_of(const Triangle& t, double y, double z) {
  int winding = 0;
  for (int i = 0; i < 3; ++i) {
    if (crosses(t[i], t[(i + 1) % 3], y, z)) winding += t[i][2] < t[(i + 1) % 3][2] ? 1 : -1;
  }
  return winding;
}

}  // namespace advecta::internal
