// The parsers of the formats for meshes. VTK's own take a file that is cut short for a smaller
// mesh, or end the program.
#pragma once

#include <string>

#include "io/mesh_reader.hpp"

namespace advecta::internal {

std::vector<Triangle> parse_stl(std::string bytes);
std::vector<Triangle> parse_obj(std::string bytes);
std::vector<Triangle> parse_ply(const std::string& bytes);

}  // namespace advecta::internal
