// A GPU's memory, and its work on plain arrays.
#pragma once

#include "advecta/internal/kernel/array_device.hpp"
#include "pinned_copies.cuh"
#include "sum.cuh"

namespace advecta::internal::cuda {

/// It owns the stream in which all of a device's work is queued.
class CudaArrays final : public ArrayDevice {
 public:
  explicit CudaArrays(int ordinal) : ordinal_(ordinal), stream_(ordinal) {}

  std::shared_ptr<void> allocate(Index bytes) override;
  void upload(void* to, std::span<const std::byte> from) override;
  void download(std::span<std::byte> to, const void* from) override;
  void run(Index count, const ArrayTask& task) override;
  InnerProducts::Sum sum(Index count, const InnerProducts& terms) override;
  Extent::Sum sum(Index count, const Extent& terms) override;

  /// Also makes the GPU that of this thread.
  const Stream& stream() const {
    select_gpu(ordinal_);
    return stream_;
  }

  /// It serves until the next call of this or of a sum.
  template <class T>
  T* scratch(Index count) {
    select_gpu(ordinal_);
    return scratch_.at_least<T>(count);
  }

  template <class Terms>
  typename Terms::Sum sum_up(Index count, const Terms& terms) {
    typename Terms::Sum total{};
    if (count > 0)
      download(std::as_writable_bytes(std::span(&total, 1)),
               queue_sum(terms, count, scratch_, stream()));
    return total;
  }

 private:
  int ordinal_;
  Stream stream_;
  Buffer<Memory::device> scratch_;
  PinnedDownload downloads_;
  PinnedUpload uploads_;
};

}  // namespace advecta::internal::cuda
