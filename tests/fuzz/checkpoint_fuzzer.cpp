// Any bytes are a checkpoint or an `InputError`.
#include <sys/mman.h>

#include <fstream>

#include "advecta/error.hpp"
#include "io/checksum.hpp"
#include "run/run_state.hpp"

namespace advecta::internal {
namespace {

/// Otherwise every change to the header would end at its checksum.
void mend_checksum(std::string& bytes) {
  std::array<std::uint64_t, 8> words{};
  if (bytes.size() < sizeof words) return;
  std::memcpy(words.data(), bytes.data(), sizeof words);
  const std::uint64_t end = sizeof words + 8 * words[6] + words[7];
  if (end > bytes.size() - 8) return;
  const std::uint64_t sum = checksum(std::as_bytes(std::span(bytes)).first(end));
  std::memcpy(&bytes[end], &sum, sizeof sum);
}

void read_all(const std::string& bytes) {
  static const std::string file = "/proc/self/fd/" + std::to_string(memfd_create("checkpoint", 0));
  std::ofstream(file, std::ios::binary) << bytes;
  try {
    const CheckpointReader checkpoint(file);
    describe(read_run_state(checkpoint));
    const CheckpointHeader& header = checkpoint.header();
    for (int array = 0; array < std::ssize(header.values_per_cell); ++array) {
      checkpoint.read_field(array, Grid{3, header.cells}, header.values_per_cell[array]);
    }
  } catch (const InputError&) {
  }
}

}  // namespace
}  // namespace advecta::internal

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  std::string bytes(data, data + size);
  advecta::internal::read_all(bytes);
  advecta::internal::mend_checksum(bytes);
  advecta::internal::read_all(bytes);
  return 0;
}
