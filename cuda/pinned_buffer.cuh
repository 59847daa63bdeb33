// Host memory that the GPU can read and write on its own.
#pragma once

#include <memory>

#include "runtime.cuh"

namespace advecta::internal::cuda {

class PinnedBuffer {
 public:
  /// Grows without keeping its content.
  std::byte* at_least(std::size_t bytes) {
    if (bytes > bytes_) {
      void* memory = nullptr;
      check(cudaMallocHost(&memory, bytes), "pinning host memory");
      memory_.reset(static_cast<std::byte*>(memory));
      bytes_ = bytes;
    }
    return memory_.get();
  }

 private:
  struct Free {
    void operator()(std::byte* memory) const { static_cast<void>(cudaFreeHost(memory)); }
  };
  std::unique_ptr<std::byte, Free> memory_;
  std::size_t bytes_ = 0;
};

}  // namespace advecta::internal::cuda
