// A stand-in for the CUDA runtime, so that the .cu files build and run as host C++.
//
// It is strict where the real one is: it enforces the limits on launches and constant memory, and
// device memory is unreadable outside kernels and copies. Threads run one at a time in shuffled
// order, so a race changes the result. Kernels may not synchronise or use shared memory.
#pragma once

#include <cstddef>
#include <functional>
#include <tuple>
#include <vector>

// NOLINTBEGIN: these names are CUDA's.
#define __global__
#define __device__
#define __host__
#define __constant__
#define __grid_constant__
#define __forceinline__ inline
#define __launch_bounds__(...)

enum cudaError_t {
  cudaSuccess,
  cudaErrorInvalidValue,
  cudaErrorMemoryAllocation,
  cudaErrorInvalidConfiguration,
  cudaErrorInvalidDevice,
  cudaErrorInsufficientDriver,
};

enum cudaMemcpyKind { cudaMemcpyHostToDevice = 1, cudaMemcpyDeviceToHost = 2 };

enum cudaStreamCaptureMode { cudaStreamCaptureModeThreadLocal };

struct CUstream_st {};
using cudaStream_t = CUstream_st*;
inline CUstream_st stream_per_thread;
inline const cudaStream_t cudaStreamPerThread = &stream_per_thread;
inline constexpr unsigned cudaStreamNonBlocking = 1;

using cudaGraph_t = std::vector<std::function<void()>>*;
using cudaGraphExec_t = cudaGraph_t;

struct dim3 {
  unsigned x, y, z;
  constexpr dim3(unsigned nx = 1, unsigned ny = 1, unsigned nz = 1) : x(nx), y(ny), z(nz) {}
};

struct cudaLaunchConfig_t {
  dim3 gridDim;
  dim3 blockDim;
  cudaStream_t stream;
};

struct cudaDeviceProp {
  char name[256];
  int major;
  int minor;
  std::size_t totalGlobalMem;
};

inline dim3 blockIdx, blockDim, threadIdx;

const char* cudaGetErrorString(cudaError_t error);
cudaError_t cudaGetLastError();
cudaError_t cudaGetDeviceCount(int* count);
cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int ordinal);
cudaError_t cudaSetDevice(int ordinal);
cudaError_t cudaDeviceSynchronize();
cudaError_t cudaMalloc(void** memory, std::size_t bytes);
cudaError_t cudaFree(void* memory);
cudaError_t cudaMemcpy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind);
cudaError_t cudaMallocHost(void** memory, std::size_t bytes);
cudaError_t cudaFreeHost(void* memory);
/// Only to or from pinned memory, and the bytes move only when the stream is synchronised.
cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream);
cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned flags);
cudaError_t cudaStreamDestroy(cudaStream_t stream);
cudaError_t cudaStreamSynchronize(cudaStream_t stream);
cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode mode);
cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t* graph);
cudaError_t cudaGraphInstantiateWithFlags(cudaGraphExec_t* executable, cudaGraph_t graph,
                                          unsigned long long flags);
cudaError_t cudaGraphLaunch(cudaGraphExec_t executable, cudaStream_t stream);
cudaError_t cudaGraphDestroy(cudaGraph_t graph);
cudaError_t cudaGraphExecDestroy(cudaGraphExec_t executable);
// NOLINTEND

namespace stand_in {

/// What tests may set and read. ADVECTA_EMULATED_GPUS and ADVECTA_EMULATED_GPU_BYTES set the first
/// two for a whole program.
struct Controls {
  int devices = 2;
  std::size_t memory_bytes = std::size_t{8} << 30;
  std::size_t bytes_to_host = 0;
  std::size_t synchronisations = 0;
  std::size_t constant_uploads = 0;
  std::size_t launches = 0;  ///< of kernels and of graphs
};
Controls& controls();

/// While one lives, the current device's memory can be read and written.
class DeviceAccess {
 public:
  DeviceAccess();
  DeviceAccess(const DeviceAccess& /*other*/) : DeviceAccess() {}
  DeviceAccess& operator=(const DeviceAccess&) = delete;
  ~DeviceAccess();
};

cudaError_t queue_grid(const cudaLaunchConfig_t& config, const std::function<void()>& thread);
cudaError_t copy_to_symbol(void* symbol, std::size_t symbol_bytes, const void* from,
                           std::size_t bytes, std::size_t offset);

}  // namespace stand_in

template <class... Parameters, class... Arguments>
cudaError_t cudaLaunchKernelEx(const cudaLaunchConfig_t* config, void (*kernel)(Parameters...),
                               const Arguments&... arguments) {
  static_assert((sizeof(Parameters) + ... + 0) <= 4096, "a kernel takes 4 kB of arguments at most");
  const std::tuple<Parameters...> copies(arguments...);
  return stand_in::queue_grid(*config, [=] { std::apply(kernel, copies); });
}

template <class Symbol>
cudaError_t cudaMemcpyToSymbolAsync(const Symbol& symbol, const void* from, std::size_t bytes,
                                    std::size_t offset, cudaMemcpyKind /*kind*/) {
  return stand_in::copy_to_symbol(const_cast<Symbol*>(&symbol), sizeof symbol, from, bytes, offset);
}
