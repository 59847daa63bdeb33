// Sums on the device, in an order that is the same in every run.
#pragma once

#include <utility>

#include "buffer.cuh"

namespace advecta::internal::cuda {

/// Thread n sums the terms n, n + threads, n + 2 threads, …
template <class Terms>
struct SumInStrides {
  using Sum = typename Terms::Sum;
  Terms terms;
  Index count;
  Index threads;
  Sum* sums;

  __device__ void operator()(Index n) const {
    Sum sum{};
    for (Index i = n; i < count; i += threads) sum = sum + terms(i);
    sums[n] = sum;
  }
};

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
  constexpr Index fan_in = 64;
  Index threads = std::min(count, most_threads);
  Sum* sums = room.at_least<Sum>(2 * threads);
  for_each_index(threads, SumInStrides<Terms>{terms, count, threads, sums}, stream);
  while (threads > 1) {
    count = std::exchange(threads, blocks_for(threads, fan_in));
    for_each_index(threads, SumInStrides<PartialSums<Sum>>{{sums}, count, threads, sums + count},
                   stream);
    sums += count;
  }
  return sums;
}

}  // namespace advecta::internal::cuda
