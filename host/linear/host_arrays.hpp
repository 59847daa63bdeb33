// The host's own memory and threads, as a device.
#pragma once

#include <numeric>

#include "advecta/internal/kernel/array_device.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal {

/// It has no state, so all may share it.
ArrayDevice& host_arrays();

/// Sums by groups and then in their order, so that the threads leave no trace in the rounding.
template <class Terms, class Sum = typename Terms::Sum>
Sum sum_on_threads(Index count, const Terms& terms) {
  constexpr Index group = 4096;
  std::vector<Sum> sums((count + group - 1) / group);
  parallel_for(std::ssize(sums), [&](Index i) {
    Sum sum{};
    for (Index n = i * group, end = std::min(count, n + group); n < end; ++n) sum = sum + terms(n);
    sums[i] = sum;
  });
  return std::accumulate(sums.begin(), sums.end(), Sum{});
}

}  // namespace advecta::internal
