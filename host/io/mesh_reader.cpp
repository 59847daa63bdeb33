#include "io/mesh_reader.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>
#include <fstream>
#include <map>
#include <span>
#include <sstream>

#include "advecta/error.hpp"
#include "core/value_range.hpp"
#include "core/vectors.hpp"
#include "io/caps.hpp"
#include "io/mesh_formats.hpp"
#include "io/vtk_loader.hpp"

namespace advecta::internal {
namespace {

/// An edge of a closed surface belongs to an even number of triangles.
std::vector<MeshEdge> open_edges(const std::vector<Triangle>& triangles) {
  std::vector<MeshEdge> edges;
  for (const Triangle& triangle : triangles) {
    for (int i = 0; i < 3; ++i) {
      if (triangle[i] != triangle[(i + 1) % 3])
        edges.emplace_back(std::minmax(triangle[i], triangle[(i + 1) % 3]));
    }
  }
  std::ranges::sort(edges);
  std::vector<MeshEdge> open;
  for (const MeshEdge& edge : edges) {
    !open.empty() && open.back() == edge ? open.pop_back() : open.push_back(edge);
  }
  return open;
}

/// Merges the ends of open edges that lie within a millionth of the mesh's size, or within the
/// rounding of float32.
void weld(std::vector<Triangle>& triangles, std::span<const MeshEdge> open) {
  Vector<ValueRange> box;
  for (const Triangle& triangle : triangles) {
    for (int i = 0; i < 9; ++i) box[i % 3].include(triangle[i / 3][i % 3]);
  }
  double tolerance = std::numeric_limits<double>::min();
  for (const ValueRange& range : box)
    tolerance = std::max({tolerance, 1e-6 * range.width(), 2e-7 * range.most, -2e-7 * range.least});

  std::map<Vector<double>, Vector<double>> kept;  // by a cube of the tolerance's size
  std::map<Vector<double>, Vector<double>> moves;
  const auto target_of = [&](const Vector<double>& corner) {
    Vector<double> cube = scaled(corner, 1 / tolerance);
    for (double& place : cube) place = std::floor(place);
    for (int n = 0; n < 27; ++n) {
      const auto near = kept.find(moved(cube, Vector<int>{n % 3 - 1, n / 3 % 3 - 1, n / 9 - 1}));
      if (near != kept.end() && length_of(minus(near->second, corner)) <= 2 * tolerance)
        return near->second;
    }
    return kept[cube] = corner;
  };
  for (const auto& [from, to] : open) {
    for (const Vector<double>& corner : {from, to}) {
      if (!moves.contains(corner)) moves[corner] = target_of(corner);
    }
  }
  for (Triangle& triangle : triangles) {
    for (Vector<double>& corner : triangle) {
      if (const auto found = moves.find(corner); found != moves.end()) corner = found->second;
    }
  }
}

[[noreturn]] void refuse_open_mesh(std::span<const MeshEdge> open) {
  Vector<double> low = open.front().first;
  Vector<double> high = low;
  for (const auto& [from, to] : open) {
    for (int a = 0; a < 3; ++a) {
      low[a] = std::min({low[a], from[a], to[a]});
      high[a] = std::max({high[a], from[a], to[a]});
    }
  }
  throw InputError(fmt::format(
      "the mesh has {} open edges, so it has no inside; close its holes, or cut its ends flat. In "
      "the file's units, one "
      "runs from ({:g}) to ({:g}), and all lie between ({:g}) and ({:g})",
      open.size(), fmt::join(open.front().first, ", "), fmt::join(open.front().second, ", "),
      fmt::join(low, ", "), fmt::join(high, ", ")));
}

std::vector<Triangle> closed(std::vector<Triangle> triangles) {
  if (triangles.empty()) throw InputError("it has no triangles");
  for (const Triangle& triangle : triangles) {
    for (const Vector<double>& corner : triangle) {
      if (!std::isfinite(dot(corner, corner)))
        throw InputError("a corner of a triangle is not finite");
    }
  }
  if (const std::vector<MeshEdge> gaps = open_edges(triangles); !gaps.empty()) {
    weld(triangles, gaps);
    cap_ends(triangles, open_edges(triangles));
    if (const std::vector<MeshEdge> open = open_edges(triangles); !open.empty())
      refuse_open_mesh(open);
  }
  return triangles;
}

}  // namespace

std::vector<Triangle> parse_closed_mesh(std::string bytes, const std::string& ending) {
  return closed(ending == ".obj"   ? parse_obj(std::move(bytes))
                : ending == ".ply" ? parse_ply(bytes)
                                   : parse_stl(std::move(bytes)));
}

std::vector<Triangle> read_closed_mesh(const std::filesystem::path& file,
                                       const std::string& ending) {
  if (ending == ".vtp" || ending == ".vtk") return closed(load_vtk_surface(file));
  constexpr std::uintmax_t largest_file = std::uintmax_t{1} << 31;
  if (std::filesystem::file_size(file) > largest_file)
    throw InputError(fmt::format("a mesh may have {} bytes at most", largest_file));
  std::ostringstream content;
  content << std::ifstream(file, std::ios::binary).rdbuf();
  return parse_closed_mesh(std::move(content).str(), ending);
}

}  // namespace advecta::internal
