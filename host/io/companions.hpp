// The files that another one takes its data from.
#pragma once

#include <filesystem>
#include <vector>

namespace advecta::internal {

/// The voxels of a header, the pieces or blocks of a VTK file, or the mesh and the last time of an
/// OpenFOAM case. Some may be folders. The frames of a series are not among them.
std::vector<std::filesystem::path> companions_of(const std::filesystem::path& file);

}  // namespace advecta::internal
