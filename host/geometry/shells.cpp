#include "geometry/shells.hpp"

#include <cmath>
#include <numeric>

#include "core/value_range.hpp"
#include "core/vectors.hpp"
#include "geometry/rays.hpp"

namespace advecta::internal {
namespace {

Shells connect(std::span<const Triangle> mesh) {
  struct Side {
    std::pair<Vector<double>, Vector<double>> ends;
    int triangle;
    int direction;
  };
  std::vector<Side> sides;
  for (int n = 0; n < std::ssize(mesh); ++n) {
    for (int i = 0; i < 3; ++i) {
      const Vector<double>& a = mesh[n][i];
      const Vector<double>& b = mesh[n][(i + 1) % 3];
      if (a != b) sides.push_back({std::minmax(a, b), n, a < b ? 1 : -1});
    }
  }
  std::ranges::sort(sides, {}, &Side::ends);

  std::vector<int> parent(mesh.size());
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](int n) {
    while (parent[n] != n) n = parent[n] = parent[parent[n]];
    return n;
  };
  std::vector<int> unbalanced;
  for (std::size_t first = 0, end = 0; first < sides.size(); first = end) {
    int balance = 0;
    for (; end < sides.size() && sides[end].ends == sides[first].ends; ++end) {
      balance += sides[end].direction;
      parent[root(sides[end].triangle)] = root(sides[first].triangle);
    }
    if (balance != 0) unbalanced.push_back(sides[first].triangle);
  }
  Shells result;
  std::map<int, int> numbers;
  for (int n = 0; n < std::ssize(mesh); ++n)
    result.shell_of.push_back(
        numbers.try_emplace(root(n), static_cast<int>(numbers.size())).first->second);
  result.shells.assign(numbers.size(), {true});
  for (const int triangle : unbalanced)
    result.shells[result.shell_of[triangle]].is_oriented = false;
  return result;
}

struct ShellExtent {
  Vector<ValueRange> box;
  double volume = 0;  ///< negative if the normals point inward
  std::vector<int> triangles;

  bool lies_in(const ShellExtent& other) const {
    for (int a = 0; a < 3; ++a) {
      if (box[a].least < other.box[a].least || box[a].most > other.box[a].most) return false;
    }
    return true;
  }
  double size() const { return box[0].width() + box[1].width() + box[2].width(); }
};

/// Finds the shells around a point, with the triangles sorted into columns along x.
class Columns {
 public:
  Columns(std::span<const Triangle> mesh, const Shells& shells)
      : mesh_(mesh),
        shells_(shells),
        side_(1 + static_cast<int>(std::cbrt(mesh.size()))),
        lists_(Index{side_} * side_) {
    for (const Triangle& t : mesh) {
      for (int i = 0; i < 9; ++i) box_[i % 3].include(t[i / 3][i % 3]);
    }
    for (int n = 0; n < std::ssize(mesh); ++n) {
      const Triangle& t = mesh[n];
      const auto [low_y, high_y] = std::minmax({place(t[0], 1), place(t[1], 1), place(t[2], 1)});
      const auto [low_z, high_z] = std::minmax({place(t[0], 2), place(t[1], 2), place(t[2], 2)});
      for (int z = low_z; z <= high_z; ++z) {
        for (int y = low_y; y <= high_y; ++y) lists_[z * side_ + y].push_back(n);
      }
    }
  }

  Shells::Windings at(const Vector<double>& point) const {
    Shells::Windings windings;
    for (const int n : lists_[place(point, 2) * side_ + place(point, 1)]) {
      const int winding = winding_of(mesh_[n], point[1], point[2]);
      if (winding != 0 && meeting_point(mesh_[n], point[1], point[2]) < point[0])
        windings[shells_.shell_of[n]] += winding;
    }
    return windings;
  }

 private:
  int place(const Vector<double>& point, int axis) const {
    const double share = (point[axis] - box_[axis].least) / box_[axis].width();
    return share > 0 ? std::min(static_cast<int>(share * side_), side_ - 1) : 0;
  }

  std::span<const Triangle> mesh_;
  const Shells& shells_;
  int side_;
  Vector<ValueRange> box_;
  std::vector<std::vector<int>> lists_;
};

/// By the corners and the centres of some of its triangles. A shell that touches the surface of
/// another from inside is a cavity only if its normals say so.
std::vector<int> shells_around(int shell, std::span<const Triangle> mesh, const Shells& shells,
                               std::span<const ShellExtent> extents, const Columns& columns) {
  const ShellExtent& own = extents[shell];
  std::map<int, int> hits;
  int samples = 0;
  for (std::size_t k = 0; k < own.triangles.size() && (k < 12 || !hits.empty());
       k += k < 12 ? 1 : 1 + own.triangles.size() / 200) {
    const Triangle& t = mesh[own.triangles[k]];
    for (const Vector<double>& point :
         {t[k % 3], scaled(moved(moved(t[0], t[1]), t[2]), 1.0 / 3)}) {
      ++samples;
      for (const auto& [other, winding] : columns.at(point)) {
        if (other != shell && shells.shells[other].holds(winding) && own.lies_in(extents[other]))
          ++hits[other];
      }
    }
  }
  std::vector<int> around;
  for (const auto& [other, count] : hits) {
    const bool is_opposed = shells.shells[shell].is_oriented && shells.shells[other].is_oriented &&
                            own.volume * extents[other].volume < 0;
    if (own.size() < extents[other].size() && (count == samples || is_opposed))
      around.push_back(other);
  }
  return around;
}

}  // namespace

bool Shells::is_inside(const Windings& windings) const {
  return std::ranges::any_of(windings, [&](const auto& body) {
    const Shell& outer = shells[body.first];
    const auto is_its_cavity = [&](const auto& other) {
      const Shell& inner = shells[other.first];
      return inner.depth == outer.depth + 1 && inner.holds(other.second) &&
             std::ranges::count(inner.around, body.first) > 0;
    };
    return outer.depth % 2 == 0 && outer.holds(body.second) &&
           std::ranges::none_of(windings, is_its_cavity);
  });
}

int Shells::cavities() const {
  return static_cast<int>(
      std::ranges::count_if(shells, [](const Shell& s) { return s.depth % 2 == 1; }));
}

Shells find_shells(std::span<const Triangle> mesh) {
  Shells result = connect(mesh);
  if (result.shells.size() == 1) return result;
  std::vector<ShellExtent> extents(result.shells.size());
  for (int n = 0; n < std::ssize(mesh); ++n) {
    const Triangle& t = mesh[n];
    ShellExtent& extent = extents[result.shell_of[n]];
    extent.triangles.push_back(n);
    for (int i = 0; i < 9; ++i) extent.box[i % 3].include(t[i / 3][i % 3]);
    extent.volume += (t[0][0] + t[1][0] + t[2][0]) / 6 * area_beside(t[0], t[1], t[2][1], t[2][2]);
  }
  std::vector<int> largest_first(extents.size());
  std::iota(largest_first.begin(), largest_first.end(), 0);
  std::ranges::sort(largest_first, std::greater(), [&](int n) { return extents[n].size(); });
  const Columns columns(mesh, result);
  for (const int n : largest_first) {
    Shells::Shell& shell = result.shells[n];
    shell.around = shells_around(n, mesh, result, extents, columns);
    for (const int other : shell.around)
      shell.depth = std::max(shell.depth, result.shells[other].depth + 1);
  }
  return result;
}

}  // namespace advecta::internal
