#include "geometry/flat_patches.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include "core/vectors.hpp"

namespace advecta::internal {
namespace {

/// Along the normal, and as long as the area.
Vector<double> area_vector(const Triangle& t) {
  return scaled(cross(minus(t[1], t[0]), minus(t[2], t[0])), 0.5);
}

double distance_to_triangle(const Triangle& t, const Vector<double>& point) {
  const Vector<double> normal = area_vector(t);
  bool is_above = length_of(normal) > 0;
  double nearest = std::numeric_limits<double>::infinity();
  for (int i = 0; i < 3; ++i) {
    const Vector<double> edge = minus(t[(i + 1) % 3], t[i]);
    const Vector<double> offset = minus(point, t[i]);
    if (dot(edge, edge) == 0) continue;
    is_above = is_above && dot(cross(edge, offset), normal) >= 0;
    const double along = std::clamp(dot(offset, edge) / dot(edge, edge), 0.0, 1.0);
    nearest = std::min(nearest, length_of(moved(offset, edge, -along)));
  }
  return is_above ? std::abs(dot(minus(point, t[0]), direction_of(normal))) : nearest;
}

/// For each edge of each triangle, the triangle on its other side.
std::vector<std::array<int, 3>> neighbours_in(std::span<const Triangle> mesh) {
  const auto ends = [&](int edge) {
    return std::minmax(mesh[edge / 3][edge % 3], mesh[edge / 3][(edge + 1) % 3]);
  };
  std::vector<int> edges(3 * mesh.size());
  std::iota(edges.begin(), edges.end(), 0);
  std::ranges::stable_sort(edges, {}, ends);
  std::vector<std::array<int, 3>> neighbours(mesh.size(), {-1, -1, -1});
  for (std::size_t i = 0; i + 1 < edges.size(); ++i) {
    const int a = edges[i];
    const int b = edges[i + 1];
    if (ends(a) != ends(b)) continue;
    neighbours[a / 3][a % 3] = b / 3;
    neighbours[b / 3][b % 3] = a / 3;
    ++i;
  }
  return neighbours;
}

class PatchFinder {
 public:
  explicit PatchFinder(std::span<const Triangle> mesh)
      : mesh_(mesh), neighbours_(neighbours_in(mesh)), seeds_(mesh.size(), -1) {
    for (const Triangle& triangle : mesh) {
      areas_.push_back(area_vector(triangle));
      volume_ += dot(areas_.back(), minus(triangle[0], mesh[0][0])) / 3;
      rounding_ = std::max(rounding_, 1e-5 * length_of(triangle[0]));
    }
  }

  /// Each patch grows from its largest triangle, whose normal is the most exact.
  std::vector<FlatPatch> find() {
    std::vector<int> order(mesh_.size());
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, std::greater(),
                             [&](int t) { return dot(areas_[t], areas_[t]); });
    std::vector<FlatPatch> patches;
    for (const int seed : order) {
      if (seeds_[seed] >= 0 || length_of(areas_[seed]) == 0) continue;
      std::vector<int> numbers = grow(seed);
      if (has_sharp_rim(numbers)) patches.push_back(patch_of(std::move(numbers)));
    }
    std::ranges::stable_sort(patches, std::greater(), &FlatPatch::area);
    return patches;
  }

 private:
  /// Of the angle between the planes of two triangles. One without an area lies in any plane.
  double cosine(int a, int b) const {
    const double lengths = length_of(areas_[a]) * length_of(areas_[b]);
    return lengths > 0 ? std::abs(dot(areas_[a], areas_[b])) / lengths : 1;
  }

  bool lies_in_plane(int seed, int other) const {
    const auto is_near = [&](const Vector<double>& corner) {
      const Vector<double> offset = minus(corner, mesh_[seed][0]);
      return std::abs(dot(offset, direction_of(areas_[seed]))) <=
             rounding_ + 3e-3 * length_of(offset);
    };
    return cosine(seed, other) > 0.98 && std::ranges::all_of(mesh_[other], is_near);
  }

  std::vector<int> grow(int seed) {
    std::vector<int> numbers{seed};
    seeds_[seed] = seed;
    for (std::size_t next = 0; next < numbers.size(); ++next) {
      for (const int other : neighbours_[numbers[next]]) {
        if (other < 0 || seeds_[other] >= 0 || !lies_in_plane(seed, other)) continue;
        seeds_[other] = seed;
        numbers.push_back(other);
      }
    }
    return numbers;
  }

  /// Whether the surface bends by some 55° or more along the rim. A coarse mesh does that around
  /// single facets too, so those need 70°.
  bool has_sharp_rim(const std::vector<int>& numbers) const {
    double rim = 0;
    double smooth = 0;
    for (const int t : numbers) {
      for (int i = 0; i < 3; ++i) {
        const int other = neighbours_[t][i];
        if (other < 0 || seeds_[other] == seeds_[t]) continue;
        const double length = length_of(minus(mesh_[t][(i + 1) % 3], mesh_[t][i]));
        rim += length;
        smooth += length * cosine(seeds_[t], other);
      }
    }
    return smooth < (numbers.size() > 2 ? 0.58 : 0.35) * rim;
  }

  FlatPatch patch_of(std::vector<int> numbers) const {
    FlatPatch patch;
    const Vector<double>& first = areas_[numbers.front()];
    for (const int t : numbers) {
      const double area = length_of(areas_[t]);
      patch.area += area;
      patch.normal = moved(patch.normal, areas_[t], dot(areas_[t], first) * volume_ < 0 ? -1 : 1);
      for (const Vector<double>& corner : mesh_[t])
        patch.centre = moved(patch.centre, corner, area / 3);
      patch.triangles.push_back(mesh_[t]);
    }
    patch.centre = scaled(patch.centre, 1 / patch.area);
    patch.normal = direction_of(patch.normal);
    patch.numbers = std::move(numbers);
    return patch;
  }

  std::span<const Triangle> mesh_;
  std::vector<std::array<int, 3>> neighbours_;
  std::vector<int> seeds_;  ///< of each triangle's patch
  std::vector<Vector<double>> areas_;
  double volume_ = 0;  ///< negative if the triangles face inwards
  double rounding_ = 0;
};

}  // namespace

double FlatPatch::distance_to(const Vector<double>& point) const {
  double nearest = std::numeric_limits<double>::infinity();
  for (const Triangle& t : triangles) nearest = std::min(nearest, distance_to_triangle(t, point));
  return nearest;
}

std::vector<FlatPatch> find_flat_patches(std::span<const Triangle> mesh) {
  return PatchFinder(mesh).find();
}

}  // namespace advecta::internal
