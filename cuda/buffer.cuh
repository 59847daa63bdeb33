// Memory that the CUDA runtime hands out.
#pragma once

#include <memory>

#include "runtime.cuh"

namespace advecta::internal::cuda {

enum class Memory {
  device,
  pinned,  ///< the host's, which the GPU can read and write on its own
};

template <Memory where>
class Buffer {
 public:
  /// Grows without keeping its content.
  template <class T = std::byte>
  T* at_least(std::size_t count) {
    if (const std::size_t bytes = count * sizeof(T); bytes > bytes_) {
      memory_.reset();
      bytes_ = 0;
      void* memory = nullptr;
      check(where == Memory::device ? cudaMalloc(&memory, bytes) : cudaMallocHost(&memory, bytes),
            ("allocating " + std::to_string(bytes) + " bytes").c_str());
      memory_.reset(memory);
      bytes_ = bytes;
    }
    return static_cast<T*>(memory_.get());
  }

 private:
  /// A fault that this meets is sticky, and the next call reports it.
  struct Free {
    void operator()(void* memory) const {
      static_cast<void>(where == Memory::device ? cudaFree(memory) : cudaFreeHost(memory));
    }
  };
  std::unique_ptr<void, Free> memory_;
  std::size_t bytes_ = 0;
};

}  // namespace advecta::internal::cuda
