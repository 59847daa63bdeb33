// Copies at the full speed of the bus, which only pinned memory reaches.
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

/// Copies line up in a pinned buffer, so the host waits for the device only when that is full.
class PinnedUpload {
 public:
  void copy(void* to, std::span<const std::byte> from, const Stream& stream) {
    std::byte* buffer = buffer_.at_least(buffer_bytes);
    for (std::size_t done = 0; done < from.size();) {
      if (used_ == buffer_bytes) {
        stream.wait();
        used_ = 0;
      }
      const std::size_t length = std::min(from.size() - done, buffer_bytes - used_);
      std::memcpy(buffer + used_, &from[done], length);
      stream.to_device({static_cast<std::byte*>(to) + done, length}, buffer + used_);
      used_ += length;
      done += length;
    }
  }

 private:
  static constexpr std::size_t buffer_bytes = std::size_t{1} << 21;
  Buffer<Memory::pinned> buffer_;
  std::size_t used_ = 0;
};

}  // namespace advecta::internal::cuda
