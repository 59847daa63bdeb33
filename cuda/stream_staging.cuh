// Copies on a stream of their own, which does not wait for the kernels.
#pragma once

#include "advecta/internal/kernel/device.hpp"
#include "buffer.cuh"
#include "stream.cuh"

namespace advecta::internal::cuda {

class StreamStaging final : public Staging {
 public:
  explicit StreamStaging(int ordinal) : stream_(ordinal) {}

  std::byte* pinned(std::size_t bytes) override { return buffer_.at_least(bytes); }
  void to_host(void* to, std::span<const std::byte> from) override { stream_.to_host(to, from); }
  void to_device(std::span<std::byte> to, const void* from) override {
    stream_.to_device(to, from);
  }
  void wait() override { stream_.wait(); }

 private:
  Stream stream_;
  Buffer<Memory::pinned> buffer_;
};

}  // namespace advecta::internal::cuda
