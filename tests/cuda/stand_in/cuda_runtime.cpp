#include "cuda_runtime.h"

#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cstdint>
#include <cstdlib>
#include <cstring>
#include <map>
#include <numeric>
#include <random>
#include <string>
#include <utility>
#include <vector>

namespace {

constexpr std::size_t page_bytes = 4096;

/// An allocation ends just before a page that is never readable, so an overrun faults.
struct Allocation {
  char* pages = nullptr;
  std::size_t page_span = 0;
  std::size_t bytes = 0;
  int device = 0;
};

struct Runtime {
  std::map<const char*, Allocation> allocations;
  std::map<void*, std::size_t> symbols;
  std::map<const char*, std::vector<char>> pinned;
  std::map<cudaStream_t, std::vector<std::function<void()>>> pending_copies;
  cudaGraph_t capture = nullptr;
  int device = 0;
  int open_accesses = 0;
  cudaError_t last_error = cudaSuccess;
  std::mt19937 random{1};
};

Runtime& runtime() {
  static Runtime instance;
  return instance;
}

cudaError_t fail(cudaError_t error) {
  return runtime().last_error = error;
}

void protect(bool unlocked) {
  for (const auto& [start, allocation] : runtime().allocations) {
    const bool open = unlocked && allocation.device == runtime().device;
    mprotect(allocation.pages, allocation.page_span, open ? PROT_READ | PROT_WRITE : PROT_NONE);
  }
}

bool on_device(const void* memory, std::size_t bytes) {
  const auto* first = static_cast<const char*>(memory);
  auto found = runtime().allocations.upper_bound(first);
  if (found == runtime().allocations.begin()) return false;
  --found;
  return first + bytes <= found->first + found->second.bytes;
}

std::vector<unsigned> shuffled(unsigned count) {
  std::vector<unsigned> order(count);
  std::iota(order.begin(), order.end(), 0U);
  std::ranges::shuffle(order, runtime().random);
  return order;
}

dim3 unflatten(unsigned index, const dim3& shape) {
  return {index % shape.x, index / shape.x % shape.y, index / shape.x / shape.y};
}

void run_grid(const dim3& grid, const dim3& block, const std::function<void()>& thread) {
  const stand_in::DeviceAccess access;
  std::vector<dim3> thread_order;
  for (const unsigned t : shuffled(block.x * block.y * block.z)) {
    thread_order.push_back(unflatten(t, block));
  }
  blockDim = block;
  for (const unsigned b : shuffled(grid.x * grid.y * grid.z)) {
    blockIdx = unflatten(b, grid);
    for (const dim3& index : thread_order) {
      threadIdx = index;
      thread();
    }
  }
}

}  // namespace

namespace stand_in {

Controls& controls() {
  static Controls instance = [] {
    Controls initial;
    if (const char* text = std::getenv("ADVECTA_EMULATED_GPUS")) initial.devices = std::stoi(text);
    if (const char* text = std::getenv("ADVECTA_EMULATED_GPU_BYTES")) {
      initial.memory_bytes = std::stoull(text);
    }
    return initial;
  }();
  return instance;
}

DeviceAccess::DeviceAccess() {
  if (runtime().open_accesses++ == 0) protect(true);
}

DeviceAccess::~DeviceAccess() {
  if (--runtime().open_accesses == 0) protect(false);
}

cudaError_t queue_grid(const cudaLaunchConfig_t& config, const std::function<void()>& thread) {
  const dim3 grid = config.gridDim;
  const dim3 block = config.blockDim;
  const std::uint64_t threads = std::uint64_t{block.x} * block.y * block.z;
  const std::uint64_t blocks = std::uint64_t{grid.x} * grid.y * grid.z;
  if (threads == 0 || threads > 1024 || block.z > 64 || blocks == 0 || grid.x > 0x7fffffffU ||
      grid.y > 65535 || grid.z > 65535) {
    return fail(cudaErrorInvalidConfiguration);
  }
  // While a graph is recorded, the default stream may not be used.
  if ((config.stream != nullptr) != (runtime().capture != nullptr))
    return fail(cudaErrorInvalidValue);
  if (runtime().capture != nullptr) {
    runtime().capture->emplace_back([=] { run_grid(grid, block, thread); });
  } else {
    ++controls().launches;
    run_grid(grid, block, thread);
  }
  return cudaSuccess;
}

cudaError_t copy_to_symbol(void* symbol, std::size_t symbol_bytes, const void* from,
                           std::size_t bytes, std::size_t offset) {
  constexpr std::size_t constant_bytes = 65536;
  std::size_t in_use = symbol_bytes;
  for (const auto& [other, size] : runtime().symbols) in_use += other == symbol ? 0 : size;
  if (runtime().capture != nullptr || in_use > constant_bytes || offset + bytes > symbol_bytes)
    return fail(cudaErrorInvalidValue);
  runtime().symbols[symbol] = symbol_bytes;
  ++controls().constant_uploads;
  std::memcpy(static_cast<char*>(symbol) + offset, from, bytes);
  return cudaSuccess;
}

}  // namespace stand_in

const char* cudaGetErrorString(cudaError_t error) {
  constexpr std::array texts{"no error",
                             "invalid argument",
                             "out of memory",
                             "invalid configuration argument",
                             "invalid device ordinal",
                             "CUDA driver version is insufficient for CUDA runtime version"};
  return texts.at(error);
}

cudaError_t cudaGetLastError() {
  return std::exchange(runtime().last_error, cudaSuccess);
}

cudaError_t cudaGetDeviceCount(int* count) {
  *count = stand_in::controls().devices;
  return *count > 0 ? cudaSuccess : fail(cudaErrorInsufficientDriver);
}

cudaError_t cudaGetDeviceProperties(cudaDeviceProp* properties, int ordinal) {
  if (ordinal < 0 || ordinal >= stand_in::controls().devices) return fail(cudaErrorInvalidDevice);
  *properties = {"emulated on the host", 0, 0, stand_in::controls().memory_bytes};
  return cudaSuccess;
}

cudaError_t cudaSetDevice(int ordinal) {
  if (ordinal < 0 || ordinal >= stand_in::controls().devices) return fail(cudaErrorInvalidDevice);
  runtime().device = ordinal;
  return cudaSuccess;
}

cudaError_t cudaDeviceSynchronize() {
  ++stand_in::controls().synchronisations;
  return cudaSuccess;
}

// Thrust's host system fills a new vector itself, so the memory is locked only from the next copy
// or launch on.
cudaError_t cudaMalloc(void** memory, std::size_t bytes) {
  std::size_t in_use = bytes;
  for (const auto& [start, allocation] : runtime().allocations) {
    if (allocation.device == runtime().device) in_use += allocation.bytes;
  }
  if (in_use > stand_in::controls().memory_bytes) return fail(cudaErrorMemoryAllocation);

  constexpr std::size_t alignment = 256;
  const std::size_t aligned = (bytes + alignment - 1) / alignment * alignment;
  const std::size_t span = (aligned + page_bytes - 1) / page_bytes * page_bytes;
  void* pages = mmap(nullptr, span + page_bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) return fail(cudaErrorMemoryAllocation);
  mprotect(pages, span, PROT_READ | PROT_WRITE);
  std::memset(pages, 0xff, span);  // NaN, for code that relies on fresh memory
  char* start = static_cast<char*>(pages) + span - aligned;
  runtime().allocations[start] = {static_cast<char*>(pages), span, bytes, runtime().device};
  *memory = start;
  return cudaSuccess;
}

cudaError_t cudaFree(void* memory) {
  const auto found = runtime().allocations.find(static_cast<char*>(memory));
  if (found == runtime().allocations.end()) return fail(cudaErrorInvalidValue);
  munmap(found->second.pages, found->second.page_span + page_bytes);
  runtime().allocations.erase(found);
  return cudaSuccess;
}

cudaError_t cudaMemcpy(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind) {
  if (bytes == 0) return cudaSuccess;
  const bool to_host = kind == cudaMemcpyDeviceToHost;
  if (on_device(to, bytes) == to_host || on_device(from, bytes) != to_host) {
    return fail(cudaErrorInvalidValue);
  }
  if (to_host) stand_in::controls().bytes_to_host += bytes;
  ++stand_in::controls().synchronisations;
  const stand_in::DeviceAccess access;
  std::memcpy(to, from, bytes);
  return cudaSuccess;
}

cudaError_t cudaMallocHost(void** memory, std::size_t bytes) {
  std::vector<char> block(bytes);
  *memory = block.data();
  runtime().pinned[static_cast<char*>(*memory)] = std::move(block);
  return cudaSuccess;
}

cudaError_t cudaFreeHost(void* memory) {
  return runtime().pinned.erase(static_cast<char*>(memory)) == 1 ? cudaSuccess
                                                                 : fail(cudaErrorInvalidValue);
}

cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  const bool to_host = kind == cudaMemcpyDeviceToHost;
  const auto* first = static_cast<const char*>(to_host ? to : from);
  const auto holds = [&](const auto& block) {
    return first >= block.first && first + bytes <= block.first + block.second.size();
  };
  if (!on_device(to_host ? from : to, bytes) || std::ranges::none_of(runtime().pinned, holds)) {
    return fail(cudaErrorInvalidValue);
  }
  if (to_host) std::memset(to, 0xff, bytes);
  runtime().pending_copies[stream].emplace_back([=] { cudaMemcpy(to, from, bytes, kind); });
  return cudaSuccess;
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned /*flags*/) {
  *stream = new CUstream_st;
  return cudaSuccess;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  runtime().pending_copies.erase(stream);
  delete stream;
  return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  for (const auto& copy : std::exchange(runtime().pending_copies[stream], {})) copy();
  return cudaDeviceSynchronize();
}

cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode /*mode*/) {
  if (stream == nullptr || runtime().capture != nullptr) return fail(cudaErrorInvalidValue);
  runtime().capture = new std::vector<std::function<void()>>;
  return cudaSuccess;
}

cudaError_t cudaStreamEndCapture(cudaStream_t /*stream*/, cudaGraph_t* graph) {
  *graph = std::exchange(runtime().capture, nullptr);
  return *graph != nullptr ? cudaSuccess : fail(cudaErrorInvalidValue);
}

cudaError_t cudaGraphInstantiateWithFlags(cudaGraphExec_t* executable, cudaGraph_t graph,
                                          unsigned long long /*flags*/) {
  *executable = new std::vector(*graph);
  return cudaSuccess;
}

cudaError_t cudaGraphLaunch(cudaGraphExec_t executable, cudaStream_t /*stream*/) {
  ++stand_in::controls().launches;
  for (const auto& kernel : *executable) kernel();
  return cudaSuccess;
}

cudaError_t cudaGraphDestroy(cudaGraph_t graph) {
  delete graph;
  return cudaSuccess;
}

cudaError_t cudaGraphExecDestroy(cudaGraphExec_t executable) {
  return cudaGraphDestroy(executable);
}
