// From the bytes of a file to one YAML document.
#pragma once

#include <yaml-cpp/yaml.h>

#include <string>

namespace advecta::internal {

inline constexpr int deepest_nesting = 32;

/// From UTF-8 or UTF-16 to UTF-8, in which each line ends with LF or CR LF.
std::string plain_text(std::string text, const std::string& name);

/// Takes UTF-8 and UTF-16, with any line ends. Throws `InputError`, with `name` and the line, if
/// the bytes are no YAML or are past the limits.
YAML::Node load_yaml(const std::string& bytes, const std::string& name);

}  // namespace advecta::internal
