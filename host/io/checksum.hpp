// XXH3, with 64 bits.
#pragma once

#include <cstdint>
#include <filesystem>
#include <limits>
#include <span>

namespace advecta::internal {

std::uint64_t checksum(std::span<const std::byte> bytes, std::uint64_t seed = 0);

/// Of the start of a file, or of all that a folder's files hold. What cannot be read is left out.
std::uint64_t checksum_of_file(
    const std::filesystem::path& path,
    std::uint64_t most_bytes = std::numeric_limits<std::uint64_t>::max());

}  // namespace advecta::internal
