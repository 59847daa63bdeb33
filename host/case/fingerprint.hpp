// What makes a case the same as another, for a restart.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>

namespace advecta::internal {

/// The values of a case by their dotted keys, in one spelling, and with a checksum for each file.
/// What a restart may change is left out: the length of the run, the checkpoints, and the output
/// but for its probes.
using Fingerprint = std::map<std::string, std::string>;

/// Of the files that have been read already, since a scan may have gigabytes. An array in memory
/// is there by its bare name.
using Checksums = std::map<std::filesystem::path, std::uint64_t>;

/// `folder` is where the files that the case names are looked for.
Fingerprint fingerprint(const std::string& yaml, const std::filesystem::path& folder,
                        Checksums& known);

/// A sentence for each key that differs.
std::vector<std::string> differences(const Fingerprint& there, const Fingerprint& here);

/// Of these files and of all that they take their data from, in any order.
std::string checksum_of_data(std::span<const std::filesystem::path> files, Checksums& known);
/// Under which a fingerprint holds that. Those of release 2 lack it.
inline constexpr const char* indirect_data_key = "what its files refer to";

}  // namespace advecta::internal
