// Closed surfaces from STL, OBJ, PLY and VTK files.
#pragma once

#include <filesystem>
#include <vector>

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

using Triangle = std::array<Vector<double>, 3>;

/// `ending` is in lower case, with its dot. Throws `InputError` with the reason if the file is
/// damaged or the mesh is torn. Flat open ends get caps.
std::vector<Triangle> read_closed_mesh(const std::filesystem::path& file,
                                       const std::string& ending);

/// The same, from the file's content.
std::vector<Triangle> parse_closed_mesh(std::string bytes, const std::string& ending);

}  // namespace advecta::internal
