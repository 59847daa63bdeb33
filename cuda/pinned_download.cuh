// Copies to the host at the full speed of the bus.
#pragma once

#include <cstring>
#include <span>

#include "pinned_buffer.cuh"

namespace advecta::internal::cuda {

/// Two pinned chunks take turns: the device fills one while the host empties the other.
class PinnedDownload {
 public:
  void copy(std::span<std::byte> to, const void* from) {
    std::byte* chunks = chunks_.at_least(2 * chunk_bytes);
    const auto chunk = [&](std::size_t offset) { return chunks + offset % (2 * chunk_bytes); };
    const auto length = [&](std::size_t offset) {
      return std::min(to.size() - offset, std::size_t{chunk_bytes});
    };
    const auto request = [&](std::size_t offset) {
      if (offset >= to.size()) return;
      check(cudaMemcpyAsync(chunk(offset), static_cast<const std::byte*>(from) + offset,
                            length(offset), cudaMemcpyDeviceToHost, nullptr),
            "copying to the host");
    };
    request(0);
    for (std::size_t offset = 0; offset < to.size(); offset += chunk_bytes) {
      check(cudaStreamSynchronize(nullptr), "running kernels and copying to the host");
      request(offset + chunk_bytes);
      std::memcpy(&to[offset], chunk(offset), length(offset));
    }
  }

 private:
  static constexpr std::size_t chunk_bytes = std::size_t{1} << 20;
  PinnedBuffer chunks_;
};

}  // namespace advecta::internal::cuda
