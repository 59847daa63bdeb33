#include "linear/direct_solver.hpp"

#include <numeric>

namespace advecta::internal {

DirectSolver::DirectSolver(ArrayDevice& device, Ranks& ranks, const Graph& graph,
                           std::span<const int> positions, float softening)
    : device_(device), ranks_(ranks) {
  const std::vector<int> sizes = ranks.each(graph.size());
  const int first = std::reduce(sizes.begin(), sizes.begin() + ranks.in_run().rank);
  own_ = {first, first + graph.size()};
  size_ = std::reduce(sizes.begin(), sizes.end());
  std::vector<int> numbers(positions.begin(), positions.end());
  for (int& number : numbers) number += first;
  graph.share(ranks, numbers);

  std::vector<double> rows(own_.size() * size_);
  Graph::Row row;
  for (int node = 0; node < graph.size(); ++node) {
    graph.read(node, row);
    row.links.push_back({node, row.ground});
    for (const auto& [to, c] : row.links)
      rows[positions[node] * size_ + numbers[to]] += c.advection + softening * c.diffusion;
  }
  weights_ = ranks.gather(std::span<const double>(rows));
  invert_with(std::vector<double>(own_.size()));
}

/// The elimination of Grassmann, Taksar and Heyman (1985) takes each pivot as a sum of weights. It
/// never subtracts, so a pivot is zero only where there is no ground.
void DirectSolver::invert_with(std::span<const double> loss) {
  std::vector<double> w = weights_;
  std::vector<double> ground = ranks_.gather(loss);
  std::vector<double> inverse(size_ * size_);
  const auto row_of = [&](std::vector<double>& matrix, Index i) { return &matrix[i * size_]; };
  for (Index i = 0; i < size_; ++i) {
    ground[i] += row_of(w, i)[i];
    row_of(inverse, i)[i] = 1;
  }
  const auto add = [&](double factor, const double* from, double* to, Range columns) {
    for (Index j = columns.first; j < columns.end && factor != 0; ++j) to[j] += factor * from[j];
  };
  std::vector<double> reciprocals(size_);
  for (Index k = 0; k < size_; ++k) {
    const double pivot = std::accumulate(row_of(w, k) + k + 1, row_of(w, k) + size_, ground[k]);
    reciprocals[k] = pivot > 0 ? 1 / pivot : 0;
    for (Index i = k + 1; i < size_; ++i) {
      const double factor = row_of(w, i)[k] * reciprocals[k];
      ground[i] += pivot > 0 ? factor * ground[k] : row_of(w, i)[k];
      add(factor, row_of(w, k), row_of(w, i), {k + 1, size_});
      add(factor, row_of(inverse, k), row_of(inverse, i), {0, k + 1});
    }
  }
  for (Index k = size_ - 1; k >= 0; --k) {
    for (Index j = k + 1; j < size_; ++j)
      add(row_of(w, k)[j], row_of(inverse, j), row_of(inverse, k), {0, size_});
    for (double& entry : std::span(row_of(inverse, k), size_)) entry *= reciprocals[k];
  }
  inverse_.assign(device_, std::span(inverse).subspan(own_.first * size_, own_.size() * size_));
}

void DirectSolver::solve(const DeviceArray<double>& right, double* x) {
  const bool is_shared = ranks_.in_run().count > 1;
  if (is_shared)
    whole_right_.assign(device_,
                        ranks_.gather(std::span<const double>(right.read(device_, own_.size()))));
  device_.run(own_.size(),
              DenseProduct{inverse_.data(), (is_shared ? whole_right_ : right).data(), size_, x});
}

}  // namespace advecta::internal
