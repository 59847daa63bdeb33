// A queue of work for the current GPU.
#pragma once

#include <span>

#include "runtime.cuh"

namespace advecta::internal::cuda {

/// It neither waits for the default stream nor holds it up. So MPI's copies run beside it, and it
/// can record a graph while another thread uses the same GPU.
class Stream {
 public:
  explicit Stream(int ordinal) {
    select_gpu(ordinal);
    check(cudaStreamCreateWithFlags(&stream_, cudaStreamNonBlocking), "creating a stream");
  }
  Stream(const Stream&) = delete;
  Stream& operator=(const Stream&) = delete;
  ~Stream() { static_cast<void>(cudaStreamDestroy(stream_)); }

  operator cudaStream_t() const { return stream_; }

  // The host's memory must be pinned.
  void to_host(void* to, std::span<const std::byte> from) const {
    check(cudaMemcpyAsync(to, from.data(), from.size(), cudaMemcpyDeviceToHost, stream_),
          "copying to the host");
  }

  void to_device(std::span<std::byte> to, const void* from) const {
    check(cudaMemcpyAsync(to.data(), from, to.size(), cudaMemcpyHostToDevice, stream_),
          "copying to the GPU");
  }

  void clear(void* memory, std::size_t bytes) const {
    check(cudaMemsetAsync(memory, 0, bytes, stream_), "clearing memory");
  }

  void wait() const { check(cudaStreamSynchronize(stream_), "running kernels and copies"); }

 private:
  cudaStream_t stream_ = nullptr;
};

}  // namespace advecta::internal::cuda
