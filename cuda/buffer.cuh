// Device memory.
#pragma once

#include <thrust/device_malloc_allocator.h>
#include <thrust/device_vector.h>

#include "runtime.cuh"

namespace advecta::internal::cuda {

/// Says how much was asked for when an allocation fails.
template <class T>
struct CheckedAllocator : thrust::device_malloc_allocator<T> {
  template <class U>
  struct rebind {
    using other = CheckedAllocator<U>;
  };

  thrust::device_ptr<T> allocate(std::size_t count) {
    void* memory = nullptr;
    const std::size_t bytes = count * sizeof(T);
    check(cudaMalloc(&memory, bytes), ("allocating " + std::to_string(bytes) + " bytes").c_str());
    return thrust::device_ptr<T>(static_cast<T*>(memory));
  }

  /// This runs in destructors. A fault that it meets is sticky, and the next call reports it.
  void deallocate(thrust::device_ptr<T> memory, std::size_t /*count*/) noexcept {
    static_cast<void>(cudaFree(memory.get()));
  }
};

/// Zeroed bytes.
using Buffer = thrust::device_vector<unsigned char, CheckedAllocator<unsigned char>>;

inline void* data_of(Buffer& buffer) {
  return thrust::raw_pointer_cast(buffer.data());
}

}  // namespace advecta::internal::cuda
