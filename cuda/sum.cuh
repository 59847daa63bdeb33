// Sums on the device, in an order that is the same in every run.
#pragma once

#include <cub/warp/warp_reduce.cuh>
#include <utility>

#include "buffer.cuh"

namespace advecta::internal::cuda {

inline constexpr unsigned warp_threads = 32;

/// Thread n sums the terms n, n + threads, n + 2 threads, …, and each warp the sums of its threads.
template <class Terms, class Sum = typename Terms::Sum>
__global__ void sum_kernel(const __grid_constant__ Terms terms, Index count, Sum* sums) {
  const Index n = Index{blockIdx.x} * blockDim.x + threadIdx.x;
  Sum own{};
  for (Index i = n; i < count; i += Index{gridDim.x} * blockDim.x) own = own + terms(i);
  typename cub::WarpReduce<Sum>::TempStorage unused;  // a whole warp needs only its registers
  const Sum sum =
      cub::WarpReduce<Sum>(unused).Reduce(own, [](const Sum& a, const Sum& b) { return a + b; });
  if (n % warp_threads == 0) sums[n / warp_threads] = sum;
}

template <class T>
struct PartialSums {
  using Sum = T;
  const T* sums;
  __device__ T operator()(Index n) const { return sums[n]; }
};

/// Queues the sum of `count` > 0 terms, and returns where in `room` it will be.
template <class Terms, class Sum = typename Terms::Sum>
const Sum* queue_sum(const Terms& terms, Index count, Buffer<Memory::device>& room,
                     cudaStream_t stream) {
  constexpr Index most_threads = Index{1} << 17;
  const auto queue = [&]<class Of>(const Of& of, Index threads, Sum* to) {
    const unsigned blocks = blocks_for(threads, block_threads);
    launch(sum_kernel<Of>, dim3(blocks),
           dim3(blocks > 1 ? block_threads : blocks_for(threads, warp_threads) * warp_threads),
           stream, of, count, to);
    count = blocks_for(threads, warp_threads);
  };
  Sum* sums = room.at_least<Sum>(2 * most_threads / warp_threads);
  queue(terms, std::min(count, most_threads), sums);
  while (count > 1) {
    const Sum* last = std::exchange(sums, sums + count + block_threads / warp_threads);
    queue(PartialSums<Sum>{last}, count, sums);
  }
  return sums;
}

}  // namespace advecta::internal::cuda
