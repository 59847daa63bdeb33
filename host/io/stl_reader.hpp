// Closed surfaces from STL files.
#pragma once

#include <filesystem>
#include <vector>

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

using Triangle = std::array<Vector<double>, 3>;

/// ASCII or binary. Throws `InputError` with the reason if the file is damaged or the mesh is open.
std::vector<Triangle> read_closed_mesh(const std::filesystem::path& file);

}  // namespace advecta::internal
