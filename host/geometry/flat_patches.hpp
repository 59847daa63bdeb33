// The flat parts of a mesh that could be its inlets and outlets.
#pragma once

#include <span>

#include "io/mesh_reader.hpp"

namespace advecta::internal {

struct FlatPatch {
  Vector<double> centre{};
  Vector<double> normal{};  ///< out of the mesh
  double area = 0;
  std::vector<int> numbers;  ///< of its triangles in the mesh
  std::vector<Triangle> triangles;

  double distance_to(const Vector<double>& point) const;
};

/// Those with a sharp rim, the largest first. That leaves out the facets of a curved surface.
std::vector<FlatPatch> find_flat_patches(std::span<const Triangle> mesh);

}  // namespace advecta::internal
