#include "cuda_arrays.cuh"

namespace advecta::internal::cuda {

std::shared_ptr<void> CudaArrays::allocate(Index bytes) {
  const Stream& queue = stream();
  const auto buffer = std::make_shared<Buffer<Memory::device>>();
  void* memory = buffer->at_least(bytes);
  if (bytes > 0) queue.clear(memory, bytes);
  return {buffer, memory};
}

void CudaArrays::upload(void* to, std::span<const std::byte> from) {
  uploads_.copy(to, from, stream());
}

void CudaArrays::download(std::span<std::byte> to, const void* from) {
  downloads_.copy(to, from, stream());
}

void CudaArrays::run(Index count, const ArrayTask& task) {
  std::visit([&](const auto& body) { for_each_index(count, body, stream()); }, task);
}

InnerProducts::Sum CudaArrays::sum(Index count, const InnerProducts& terms) {
  return sum_up(count, terms);
}

Extent::Sum CudaArrays::sum(Index count, const Extent& terms) {
  return sum_up(count, terms);
}

}  // namespace advecta::internal::cuda
