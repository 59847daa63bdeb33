// A recorded series of launches, which costs one launch to repeat.
#pragma once

#include "runtime.cuh"

namespace advecta::internal::cuda {

class Graph {
 public:
  /// Records what `queue(stream)` launches. Nothing runs yet.
  template <class Queue>
  explicit Graph(Queue queue) {
    check(cudaStreamBeginCapture(cudaStreamPerThread, cudaStreamCaptureModeThreadLocal),
          "recording a graph");
    cudaGraph_t graph = nullptr;
    try {
      queue(cudaStreamPerThread);
    } catch (...) {
      static_cast<void>(cudaStreamEndCapture(cudaStreamPerThread, &graph));
      throw;
    }
    check(cudaStreamEndCapture(cudaStreamPerThread, &graph), "recording a graph");
    const cudaError_t status = cudaGraphInstantiateWithFlags(&executable_, graph, 0);
    check(cudaGraphDestroy(graph), "freeing a graph");
    check(status, "preparing a graph");
  }
  Graph(const Graph&) = delete;
  Graph& operator=(const Graph&) = delete;
  ~Graph() { static_cast<void>(cudaGraphExecDestroy(executable_)); }

  void launch() const { check(cudaGraphLaunch(executable_, nullptr), "launching a graph"); }

 private:
  cudaGraphExec_t executable_ = nullptr;
};

}  // namespace advecta::internal::cuda
