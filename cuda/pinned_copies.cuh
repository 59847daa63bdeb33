// Copies to the host at the full speed of the bus.
#pragma once

#include <cstring>
#include <span>

#include "buffer.cuh"
#include "stream.cuh"

namespace advecta::internal::cuda {

/// Two pinned chunks take turns: the device fills one while the host empties the other.
class PinnedDownload {
 public:
  void copy(std::span<std::byte> to, const void* from, const Stream& stream) {
    std::byte* chunks = chunks_.at_least(2 * chunk_bytes);
    const auto chunk = [&](std::size_t offset) { return chunks + offset % (2 * chunk_bytes); };
    const auto length = [&](std::size_t offset) {
      return std::min(to.size() - offset, std::size_t{chunk_bytes});
    };
    const auto request = [&](std::size_t offset) {
      if (offset >= to.size()) return;
      stream.to_host(chunk(offset), {static_cast<const std::byte*>(from) + offset, length(offset)});
    };
    request(0);
    for (std::size_t offset = 0; offset < to.size(); offset += chunk_bytes) {
      stream.wait();
      request(offset + chunk_bytes);
      std::memcpy(&to[offset], chunk(offset), length(offset));
    }
  }

 private:
  static constexpr std::size_t chunk_bytes = std::size_t{1} << 20;
  Buffer<Memory::pinned> chunks_;
};

}  // namespace advecta::internal::cuda
