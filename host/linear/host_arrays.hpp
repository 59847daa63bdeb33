// The host's own memory and threads, as a device.
#pragma once

#include <numeric>

#include "advecta/internal/kernel/array_device.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal {

/// All threads may share it.
ArrayDevice& host_arrays();

/// Sums by groups and then in their order, so that the threads leave no trace in the rounding.
template <class SumOf, class Sum = std::invoke_result_t<SumOf, Range>>
Sum sum_by_groups(Index count, const SumOf& sum_of) {
  constexpr Index group = 4096;
  std::vector<Sum> sums((count + group - 1) / group);
  parallel_for(std::ssize(sums), [&](Index i) {
    sums[i] = sum_of({i * group, std::min(count, (i + 1) * group)});
  });
  return std::accumulate(sums.begin(), sums.end(), Sum{});
}

template <class Terms, class Sum = std::invoke_result_t<Terms, Index>>
Sum sum_on_threads(Index count, const Terms& terms) {
  return sum_by_groups(count, [&](Range range) {
    Sum sum{};
    for (Index n = range.first; n < range.end; ++n) sum = sum + terms(n);
    return sum;
  });
}

}  // namespace advecta::internal
