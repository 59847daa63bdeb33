// Copies on a stream of their own, which does not wait for the kernels.
#pragma once

#include "advecta/internal/kernel/device.hpp"
#include "pinned_buffer.cuh"

namespace advecta::internal::cuda {

class StreamStaging final : public Staging {
 public:
  StreamStaging() {
    check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "creating a stream");
  }
  StreamStaging(const StreamStaging&) = delete;
  StreamStaging& operator=(const StreamStaging&) = delete;
  ~StreamStaging() override { static_cast<void>(cudaStreamDestroy(stream_)); }

  std::byte* pinned(std::size_t bytes) override { return buffer_.at_least(bytes); }

  void to_host(void* to, std::span<const std::byte> from) override {
    check(cudaMemcpyAsync(to, from.data(), from.size(), cudaMemcpyDeviceToHost, stream_),
          "copying to the host");
  }

  void to_device(std::span<std::byte> to, const void* from) override {
    check(cudaMemcpyAsync(to.data(), from, to.size(), cudaMemcpyHostToDevice, stream_),
          "copying to the GPU");
  }

  void wait() override { check(cudaStreamSynchronize(stream_), "copying for another rank"); }

 private:
  cudaStream_t stream_ = nullptr;
  PinnedBuffer buffer_;
};

}  // namespace advecta::internal::cuda
