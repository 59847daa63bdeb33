// Closing the open ends of a vessel.
#pragma once

#include <span>

#include "io/mesh_reader.hpp"

namespace advecta::internal {

/// From the lesser corner to the greater.
using MeshEdge = std::pair<Vector<double>, Vector<double>>;

/// Adds a cap to each ring of `open` edges that is an end: it is flat, and the surface leaves its
/// plane all round. A tear, whose surface goes on in its plane, stays open.
void cap_ends(std::vector<Triangle>& triangles, std::span<const MeshEdge> open);

}  // namespace advecta::internal
