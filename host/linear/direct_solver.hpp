// The exact solution on a graph of a few nodes.
#pragma once

#include "linear/device_graph.hpp"

namespace advecta::internal {

/// Every rank holds its rows of the inverse of the whole matrix. In a part of the graph that has no
/// ground, one node is held at zero.
class DirectSolver {
 public:
  /// The arguments are those of a `DeviceGraph`.
  DirectSolver(ArrayDevice& device, Ranks& ranks, const Graph& graph,
               std::span<const int> positions, float softening);

  /// Adds to the diagonal, in place of what an earlier call added. `loss` is of this rank's nodes.
  void invert_with(std::span<const double> loss);
  void solve(const DeviceArray<double>& right, double* x);

 private:
  ArrayDevice& device_;
  Ranks& ranks_;
  Range own_;
  Index size_ = 0;
  std::vector<double> weights_;  ///< row by row; the diagonal holds the ground
  DeviceArray<double> inverse_;
  DeviceArray<double> whole_right_;
};

}  // namespace advecta::internal
