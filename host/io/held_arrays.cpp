#include "io/held_arrays.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/checksum.hpp"
#include "io/result_files.hpp"

namespace advecta::internal {
namespace {

std::string array_file(std::uint64_t checksum) {
  return fmt::format("array_{:016x}.npy", checksum);
}

}  // namespace

std::string hold_array(std::string npy, HeldArrays& arrays) {
  const std::uint64_t sum = checksum(std::as_bytes(std::span(npy)));
  arrays[array_file(sum)] = {std::make_shared<std::string>(std::move(npy)), sum};
  return array_file(sum);
}

std::vector<std::filesystem::path> unused_arrays_in(const std::filesystem::path& directory,
                                                    const HeldArrays& arrays,
                                                    std::span<const std::filesystem::path> inputs) {
  std::vector<std::filesystem::path> unused;
  for (const auto& entry : std::filesystem::directory_iterator(directory)) {
    const std::filesystem::path& file = entry.path();
    const std::string name = file.filename();
    if (name.starts_with("array_") && name.size() == array_file(0).size() &&
        !arrays.contains(name) &&
        std::ranges::none_of(inputs,
                             [&](const auto& input) { return is_same_file(input, file); }) &&
        name == array_file(checksum_of_file(file)))
      unused.push_back(file);
  }
  return unused;
}

}  // namespace advecta::internal
