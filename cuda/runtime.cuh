// Checked calls into the CUDA runtime.
#pragma once

#include <cuda_runtime.h>

#include <algorithm>
#include <stdexcept>
#include <string>

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal::cuda {

inline void check(cudaError_t status, const char* doing) {
  if (status == cudaSuccess) return;
  static_cast<void>(cudaGetLastError());  // or the next launch would report it again
  throw std::runtime_error(std::string("CUDA failed while ") + doing + ": " +
                           cudaGetErrorString(status));
}

/// For the calling thread.
inline void select_gpu(int ordinal) {
  check(cudaSetDevice(ordinal), "selecting the GPU");
}

/// Of an array in constant memory, on the current GPU.
template <class T, std::size_t size>
T* address_on_gpu(const std::array<T, size>& symbol) {
  void* address = nullptr;
  check(cudaGetSymbolAddress(&address, symbol), "finding the constant memory");
  return static_cast<T*>(address);
}

inline constexpr unsigned block_threads = 128;

inline unsigned blocks_for(Index count, Index per_block) {
  return static_cast<unsigned>((count + per_block - 1) / per_block);
}

template <class... Parameters, class... Arguments>
void launch(void (*kernel)(Parameters...), dim3 grid, dim3 block, cudaStream_t stream,
            const Arguments&... arguments) {
  cudaLaunchConfig_t config{};
  config.gridDim = grid;
  config.blockDim = block;
  config.stream = stream;
  check(cudaLaunchKernelEx(&config, kernel, arguments...), "launching a kernel");
}

template <class Body>
__global__ void for_each_kernel(Index count, const __grid_constant__ Body body) {
  const Index i = Index{blockIdx.x} * blockDim.x + threadIdx.x;
  if (i < count) body(i);
}

/// Calls `body(i)` on the device for i = 0 … count − 1.
template <class Body>
void for_each_index(Index count, const Body& body, cudaStream_t stream) {
  if (count == 0) return;
  launch(for_each_kernel<Body>, dim3(blocks_for(count, block_threads)), dim3(block_threads), stream,
         count, body);
}

}  // namespace advecta::internal::cuda
