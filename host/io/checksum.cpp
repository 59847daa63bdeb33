#include "io/checksum.hpp"

#include <xxhash.h>

#include <fstream>
#include <memory>
#include <set>
#include <vector>

namespace advecta::internal {

std::uint64_t checksum(std::span<const std::byte> bytes, std::uint64_t seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

std::uint64_t checksum_of_file(const std::filesystem::path& path, std::uint64_t most_bytes) {
  std::set<std::filesystem::path> files{path};
  if (std::error_code error; std::filesystem::is_directory(path, error)) {
    files = {std::filesystem::directory_iterator(path, error), {}};
  }
  const std::unique_ptr<XXH3_state_t, decltype(&XXH3_freeState)> state(XXH3_createState(),
                                                                       XXH3_freeState);
  XXH3_64bits_reset(state.get());
  std::vector<char> block(std::size_t{1} << 16);
  for (const std::filesystem::path& file : files) {
    if (std::error_code error; !std::filesystem::is_regular_file(file, error)) continue;
    for (std::ifstream stream(file, std::ios::binary); stream && most_bytes > 0;) {
      stream.read(block.data(),
                  static_cast<std::streamsize>(std::min<std::uint64_t>(block.size(), most_bytes)));
      XXH3_64bits_update(state.get(), block.data(), stream.gcount());
      most_bytes -= stream.gcount();
    }
  }
  return XXH3_64bits_digest(state.get());
}

}  // namespace advecta::internal
