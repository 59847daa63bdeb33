// Results that the program advecta-convert reads for us.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace advecta::internal {

/// "EnSight", "Exodus", "CGNS" or "Fluent"; empty for any other file.
std::string converted_format_of(const std::filesystem::path& file);

/// Writes its last time as VTK blocks, to a .vtm file.
void convert_result(const std::filesystem::path& file, const std::filesystem::path& blocks);

/// The files beside it that hold its mesh and its values.
std::vector<std::filesystem::path> parts_of_result(const std::filesystem::path& file);

}  // namespace advecta::internal
