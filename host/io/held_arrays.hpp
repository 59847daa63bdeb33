// Arrays that a case holds in memory, where it could name a file.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

namespace advecta::internal {

struct HeldArray {
  std::shared_ptr<const std::string> npy;  ///< as the content of such a file
  std::uint64_t checksum = 0;
};

/// By the file names under which the case knows them, and under which a run stores them.
using HeldArrays = std::map<std::string, HeldArray>;

/// Returns its name, which follows from its content.
std::string hold_array(std::string npy, HeldArrays& arrays);

/// Those that a run has stored in a folder, but for the `inputs` of this one.
std::vector<std::filesystem::path> unused_arrays_in(const std::filesystem::path& directory,
                                                    const HeldArrays& arrays,
                                                    std::span<const std::filesystem::path> inputs);

}  // namespace advecta::internal
