// A recorded series of launches, which costs one launch to repeat.
#pragma once

#include "runtime.cuh"

namespace advecta::internal::cuda {

class Graph {
 public:
  /// Records what `queue()` launches on the stream. Nothing runs yet.
  template <class Queue>
  Graph(cudaStream_t stream, Queue queue) : stream_(stream) {
    check(cudaStreamBeginCapture(stream, cudaStreamCaptureModeThreadLocal), "recording a graph");
    cudaGraph_t graph = nullptr;
    try {
      queue();
    } catch (...) {
      static_cast<void>(cudaStreamEndCapture(stream, &graph));
      throw;
    }
    check(cudaStreamEndCapture(stream, &graph), "recording a graph");
    const cudaError_t status = cudaGraphInstantiateWithFlags(&executable_, graph, 0);
    check(cudaGraphDestroy(graph), "freeing a graph");
    check(status, "preparing a graph");
  }
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;
  ~Graph() { static_cast<void>(cudaGraphExecDestroy(executable_)); }

  void launch() const { check(cudaGraphLaunch(executable_, stream_), "launching a graph"); }

 private:
  cudaStream_t stream_;
  cudaGraphExec_t executable_ = nullptr;
};

}  // namespace advecta::internal::cuda
