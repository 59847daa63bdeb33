// Stands in for CUB's header. Threads run one at a time here, so a block runs twice: once to gather
// the values, and once to hand out their sums.
#pragma once

#include <cuda_runtime.h>

#include <array>
#include <numeric>

// NOLINTBEGIN: these names are CUB's.
namespace cub {

template <class T>
struct WarpReduce {
  struct TempStorage {};
  explicit WarpReduce(TempStorage& /*room*/) {}

  template <class Operation>
  T Reduce(const T& value, Operation operation) {
    static std::array<T, 1024> of_threads;
    of_threads[threadIdx.x] = value;
    stand_in::block_runs_again = true;
    const auto first = of_threads.begin() + threadIdx.x;
    return threadIdx.x % 32 == 0 ? std::accumulate(first + 1, first + 32, value, operation) : T{};
  }
};

}  // namespace cub
// NOLINTEND
