#include "linear/host_loops.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace advecta::internal {
namespace {

constexpr Index slice_size = GraphMatrix::slice;

/// Calls `use(node, product, diagonal)` as `GraphMatrix::times` would give them.
template <class Use>
void multiply_range(const GraphMatrix matrix, const double* x, Range nodes, Use use) {
  std::array<double, slice_size> products;
  std::array<double, slice_size> diagonals;
  for (Index first = nodes.first, count = 0; first < nodes.end; first += count) {
    const Index lane = first % slice_size;
    count = std::min(slice_size - lane, nodes.end - first);
    const double* own = x + first;
#pragma omp simd
    for (Index k = 0; k < count; ++k) diagonals[k] = matrix.ground[first + k];
    for (Index k = 0; k < count && matrix.loss != nullptr; ++k)
      diagonals[k] += matrix.loss[first + k];
#pragma omp simd
    for (Index k = 0; k < count; ++k) products[k] = diagonals[k] * own[k];
    const Index* starts = matrix.slice_starts + first / slice_size;
    for (Index e = starts[0] + lane; e < starts[1]; e += slice_size) {
      const GraphMatrix::Edge* edges = matrix.edges + e;
#pragma omp simd
      for (Index k = 0; k < count; ++k) {
        const double weight = edges[k].weight;
        products[k] += weight * (own[k] - x[edges[k].to]);
        diagonals[k] += weight;
      }
    }
#pragma omp simd
    for (Index k = 0; k < count; ++k) use(first + k, products[k], diagonals[k]);
  }
}

/// Partial sums, so that no addition waits for the one before.
constexpr Index sum_lanes = 8;

/// Calls `add(lane, n)` for each n.
template <class Add>
void in_lanes(Range range, Add add) {
  Index first = range.first;
  for (; first + sum_lanes <= range.end; first += sum_lanes) {
#pragma GCC unroll 8
    for (Index lane = 0; lane < sum_lanes; ++lane) add(lane, first + lane);
  }
  for (Index n = first; n < range.end; ++n) add(0, n);
}

}  // namespace

void run_range(const Combine& task, Range range) {
  constexpr Index block = 256;
  std::array<double, block> sums;
  for (Index first = range.first; first < range.end; first += block) {
    const Index count = std::min(block, range.end - first);
    sums.fill(task.constant);
    for (const Combine::Term& term : task.terms) {
      if (!term.vector.exists()) break;
      term.vector.visit([&, factor = term.factor](const auto* values) {
#pragma omp simd
        for (Index k = 0; k < count; ++k) sums[k] += factor * values[first + k];
      });
    }
    task.out.visit([&]<class Real>(Real* out) {
#pragma omp simd
      for (Index k = 0; k < count; ++k) out[first + k] = static_cast<Real>(sums[k]);
    });
  }
}

void run_range(const Relax& task, Range range) {
  multiply_range(task.matrix, task.x, {task.first + range.first, task.first + range.end},
                 [x = task.x, right = task.right](Index node, double product, double diagonal) {
                   x[node] += (right[node] - product) / (diagonal > 0 ? diagonal : INFINITY);
                 });
}

void run_range(const Multiply& task, Range range) {
  multiply_range(task.matrix, task.x, range,
                 [task](Index node, double product, double) { task.put(node, product); });
}

InnerProducts::Sum sum_range(const InnerProducts& terms, Range range) {
  InnerProducts::Sum total{};
  for (int k = 0; k < most_vectors && terms.others[k].exists(); ++k) {
    total[k] = terms.vector.visit([&](const auto* a) {
      return terms.others[k].visit([&](const auto* b) {
        std::array<double, sum_lanes> sums{};
        in_lanes(range, [&](Index lane, Index n) { sums[lane] += double{a[n]} * b[n]; });
        return std::accumulate(sums.begin(), sums.end(), 0.0);
      });
    });
  }
  return total;
}

Extent::Sum sum_range(const Extent& terms, Range range) {
  std::array<Extent::Sum, sum_lanes> sums{};
  in_lanes(range, [&](Index lane, Index n) { sums[lane] = sums[lane] + terms(n); });
  return std::accumulate(sums.begin(), sums.end(), Extent::Sum{});
}

}  // namespace advecta::internal
