// Poisson's equation on the fluid cells, with a potential of zero on the open sides.
#pragma once

#include "core/notice.hpp"
#include "velocity/multigrid.hpp"
#include "velocity/passages.hpp"

namespace advecta::internal {

/// Conjugate gradients over all ranks, with a multigrid on each rank's own cells.
class Poisson {
 public:
  explicit Poisson(const Passages& passages);

  /// The rank's own fluid cells, by their index in the box.
  const std::vector<Index>& cells() const { return cells_; }

  /// Solves A p = `residual`, until what is left has a length of at most `tolerance`. Returns p for
  /// each of `cells`. In a closed pocket the right side must sum to zero.
  std::vector<double> solve(std::vector<double> residual, double tolerance, const Notice& notice);

  int iterations() const { return iterations_; }

 private:
  Multigrid make_multigrid(const Passages& passages);
  void multiply(std::span<const double> p, std::span<double> result) const;
  double dot(std::span<const double> a, std::span<const double> b) const;

  Ranks& ranks_;
  std::vector<Index> cells_;
  /// The nodes with a neighbour on the rank on each `Side`, which lists its own in the same order.
  std::array<std::vector<int>, 2> at_cut_;
  Multigrid multigrid_;
  int iterations_ = 0;
};

}  // namespace advecta::internal
