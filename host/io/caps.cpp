#include "io/caps.hpp"

#include <cmath>
#include <map>
#include <numbers>
#include <utility>

#include "core/vectors.hpp"

namespace advecta::internal {
namespace {

using Point = Vector<double>;

/// A ring may leave its plane by this share of its radius.
constexpr double most_warp = 0.02;
/// The sine of the least angle between an end and the wall beside it.
constexpr double least_slope = 0.5;

/// An open edge, as it is seen from one of its corners.
struct Rim {
  Point to;
  Point inner;      ///< the third corner of its triangle
  bool is_forward;  ///< in the order of that triangle's corners
};
using Rims = std::map<Point, std::vector<Rim>>;

struct Ring {
  std::vector<Point> corners;
  std::vector<Rim> rims;  ///< from each to the next
};

/// Takes it out of `rims`. It is empty unless exactly two open edges meet in each corner.
Ring take_ring(Rims& rims) {
  Ring ring;
  for (Point here = rims.begin()->first; ring.corners.empty() || here != ring.corners.front();) {
    const auto taken = rims.extract(here);
    if (taken.empty() || taken.mapped().size() != 2) return {};
    const std::vector<Rim>& both = taken.mapped();
    ring.rims.push_back(both[!ring.corners.empty() && both[0].to == ring.corners.back() ? 1 : 0]);
    ring.corners.push_back(std::exchange(here, ring.rims.back().to));
  }
  return ring;
}

/// Nothing unless the ring is an end. Its corners move into its plane, so that the cap is flat.
std::vector<Triangle> cap_of(const Ring& ring, std::map<Point, Point>& moves) {
  if (ring.corners.size() < 4) return {};
  const auto count = static_cast<double>(ring.corners.size());
  Point centre{};
  for (const Point& corner : ring.corners) centre = moved(centre, corner, 1 / count);
  Point normal{};
  for (std::size_t k = 0; k < ring.corners.size(); ++k)
    normal =
        moved(normal, cross(minus(ring.corners[k], centre), minus(ring.rims[k].to, centre)), 1);
  const double radius = std::sqrt(length_of(normal) / 2 / std::numbers::pi);
  normal = scaled(normal, 1 / length_of(normal));
  const auto height = [&](const Point& point) { return dot(minus(point, centre), normal); };
  for (std::size_t k = 0; k < ring.corners.size(); ++k) {
    const Point& from = ring.corners[k];
    const Point wall = cross(minus(ring.rims[k].to, from), minus(ring.rims[k].inner, from));
    if (!(std::abs(height(from)) <= most_warp * radius) ||
        length_of(cross(wall, normal)) < least_slope * length_of(wall))
      return {};
  }
  for (const Point& corner : ring.corners) moves[corner] = moved(corner, normal, -height(corner));
  std::vector<Triangle> cap;
  for (std::size_t k = 0; k < ring.corners.size(); ++k) {
    cap.push_back({centre, ring.corners[k], ring.rims[k].to});
    if (ring.rims[k].is_forward) std::swap(cap.back()[1], cap.back()[2]);
  }
  return cap;
}

}  // namespace

void cap_ends(std::vector<Triangle>& triangles, std::span<const MeshEdge> open) {
  Rims rims;
  for (const Triangle& triangle : triangles) {
    for (int i = 0; i < 3; ++i) {
      const Point& from = triangle[i];
      const Point& to = triangle[(i + 1) % 3];
      if (!std::ranges::binary_search(open, MeshEdge(std::minmax(from, to)))) continue;
      rims[from].push_back({to, triangle[(i + 2) % 3], true});
      rims[to].push_back({from, triangle[(i + 2) % 3], false});
    }
  }
  std::map<Point, Point> moves;
  while (!rims.empty())
    std::ranges::copy(cap_of(take_ring(rims), moves), std::back_inserter(triangles));
  for (Triangle& triangle : triangles) {
    for (Point& corner : triangle) {
      if (const auto found = moves.find(corner); found != moves.end()) corner = found->second;
    }
  }
}

}  // namespace advecta::internal
