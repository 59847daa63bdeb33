// The tasks on arrays, for a range of indices on one of the host's threads. The commonest ones have
// their loops turned inside out, so that the innermost is simple enough for vectors.
#pragma once

#include "advecta/internal/kernel/array_tasks.hpp"

namespace advecta::internal {

/// The task is a copy, which no store can reach.
template <class Task>
[[gnu::flatten]] void run_range(const Task task, Range range) {
  for (Index n = range.first; n < range.end; ++n) task(n);
}

void run_range(const Combine& task, Range range);
void run_range(const Relax& task, Range range);
void run_range(const Multiply& task, Range range);

InnerProducts::Sum sum_range(const InnerProducts& terms, Range range);
Extent::Sum sum_range(const Extent& terms, Range range);

}  // namespace advecta::internal
