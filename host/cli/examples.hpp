// The files of cases/, which the build puts into the program.
#pragma once

#include <map>
#include <string>

namespace advecta::internal::cli {

/// The text of each, by its name.
const std::map<std::string, std::string>& examples();
/// The STL text of those that have a mesh.
const std::map<std::string, std::string>& example_meshes();

}  // namespace advecta::internal::cli
