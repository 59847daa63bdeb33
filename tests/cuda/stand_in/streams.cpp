// The streams and graphs of the stand-in.
#include <cstdint>
#include <cstring>
#include <optional>
#include <set>
#include <utility>
#include <vector>

#include "runtime.hpp"

namespace stand_in {
using Work = std::vector<std::function<void()>>;
}

// NOLINTBEGIN(readability-identifier-naming): these names are CUDA's.
struct CUstream_st {
  int device = 0;
  stand_in::Work pending;
  std::optional<stand_in::Work> recording;
};
struct CUgraph_st {
  stand_in::Work work;
};
struct CUgraphExec_st {
  stand_in::Work work;
};
// NOLINTEND(readability-identifier-naming)

namespace stand_in {
namespace {

std::set<cudaStream_t>& streams() {
  static std::set<cudaStream_t> instance;
  return instance;
}

void finish(cudaStream_t stream) {
  if (stream->pending.empty()) return;
  const DeviceAccess access(stream->device);
  for (const auto& work : std::exchange(stream->pending, {})) work();
}

cudaError_t queue(cudaStream_t stream, std::function<void()> work) {
  constexpr std::size_t longest_queue = 1024;
  if (!streams().contains(stream) || stream->device != current_device())
    return fail(cudaErrorInvalidResourceHandle);
  (stream->recording ? *stream->recording : stream->pending).push_back(std::move(work));
  if (stream->pending.size() >= longest_queue) finish(stream);
  return cudaSuccess;
}

}  // namespace

cudaError_t queue_grid(const cudaLaunchConfig_t& config, std::function<void()> run) {
  const auto held = lock();
  const dim3 grid = config.gridDim;
  const dim3 block = config.blockDim;
  const std::uint64_t threads = std::uint64_t{block.x} * block.y * block.z;
  const std::uint64_t blocks = std::uint64_t{grid.x} * grid.y * grid.z;
  if (threads == 0 || threads > 1024 || block.z > 64 || blocks == 0 || grid.x > 0x7fffffffU ||
      grid.y > 65535 || grid.z > 65535) {
    return fail(cudaErrorInvalidConfiguration);
  }
  cudaFuncAttributes unused;
  cudaError_t status = cudaFuncGetAttributes(&unused, static_cast<const void*>(nullptr));
  if (status != cudaSuccess) return status;
  status = queue(config.stream, [run = std::move(run)] {
    ++controls().kernels;
    run();
  });
  if (status == cudaSuccess && !config.stream->recording) ++controls().launches;
  return status;
}

void finish_all_streams() {
  for (cudaStream_t stream : streams()) finish(stream);
}

}  // namespace stand_in

cudaError_t cudaMemsetAsync(void* memory, int value, std::size_t bytes, cudaStream_t stream) {
  const auto held = stand_in::lock();
  if (!stand_in::is_on_device(memory, bytes)) return stand_in::fail(cudaErrorInvalidValue);
  return stand_in::queue(stream, [=] { std::memset(memory, value, bytes); });
}

/// A copy to or from memory that is not pinned would hold up the host, and is refused.
cudaError_t cudaMemcpyAsync(void* to, const void* from, std::size_t bytes, cudaMemcpyKind kind,
                            cudaStream_t stream) {
  const auto held = stand_in::lock();
  if (bytes == 0) return cudaSuccess;
  const bool to_host = kind == cudaMemcpyDeviceToHost;
  const bool is_pinned = stand_in::is_pinned(to_host ? to : from, bytes);
  if (!stand_in::is_on_device(to_host ? from : to, bytes) || !is_pinned)
    return stand_in::fail(cudaErrorInvalidValue);
  (to_host ? stand_in::controls().bytes_to_host : stand_in::controls().bytes_to_device) += bytes;
  if (to_host) std::memset(to, 0xff, bytes);
  return stand_in::queue(stream, [=] { std::memcpy(to, from, bytes); });
}

cudaError_t cudaStreamCreateWithFlags(cudaStream_t* stream, unsigned flags) {
  const auto held = stand_in::lock();
  if (flags != cudaStreamNonBlocking) return stand_in::fail(cudaErrorInvalidResourceHandle);
  *stream = *stand_in::streams().insert(new CUstream_st{stand_in::current_device()}).first;
  return cudaSuccess;
}

cudaError_t cudaStreamDestroy(cudaStream_t stream) {
  const auto held = stand_in::lock();
  if (stand_in::streams().erase(stream) == 0) return stand_in::fail(cudaErrorInvalidResourceHandle);
  stand_in::finish(stream);
  delete stream;
  return cudaSuccess;
}

cudaError_t cudaStreamSynchronize(cudaStream_t stream) {
  const auto held = stand_in::lock();
  if (!stand_in::streams().contains(stream)) return stand_in::fail(cudaErrorInvalidResourceHandle);
  if (stream->recording) return stand_in::fail(cudaErrorStreamCaptureUnsupported);
  ++stand_in::controls().synchronisations;
  stand_in::finish(stream);
  return cudaSuccess;
}

cudaError_t cudaStreamBeginCapture(cudaStream_t stream, cudaStreamCaptureMode /*mode*/) {
  const auto held = stand_in::lock();
  if (!stand_in::streams().contains(stream) || stream->recording)
    return stand_in::fail(cudaErrorInvalidResourceHandle);
  stream->recording.emplace();
  return cudaSuccess;
}

cudaError_t cudaStreamEndCapture(cudaStream_t stream, cudaGraph_t* graph) {
  const auto held = stand_in::lock();
  std::optional<stand_in::Work> work = std::exchange(stream->recording, std::nullopt);
  if (!work) return stand_in::fail(cudaErrorInvalidValue);
  *graph = new CUgraph_st{std::move(*work)};
  return cudaSuccess;
}

cudaError_t cudaGraphInstantiateWithFlags(cudaGraphExec_t* executable, cudaGraph_t graph,
                                          unsigned long long /*flags*/) {
  *executable = new CUgraphExec_st{graph->work};
  return cudaSuccess;
}

cudaError_t cudaGraphLaunch(cudaGraphExec_t executable, cudaStream_t stream) {
  const auto held = stand_in::lock();
  ++stand_in::controls().launches;
  return stand_in::queue(stream, [kernels = executable->work] {
    for (const auto& kernel : kernels) kernel();
  });
}

cudaError_t cudaGraphDestroy(cudaGraph_t graph) {
  delete graph;
  return cudaSuccess;
}

cudaError_t cudaGraphExecDestroy(cudaGraphExec_t executable) {
  delete executable;
  return cudaSuccess;
}
