// Poisson's equation on the fluid cells.
#pragma once

#include "core/field.hpp"
#include "core/notice.hpp"
#include "velocity/multigrid.hpp"
#include "velocity/passages.hpp"

namespace advecta::internal {

/// The rank's own fluid cells are the nodes. Calls `visit(cell, node)` for each, in order.
template <class Visit>
void for_each_node(const Grid& grid, Visit visit) {
  int node = 0;
  for (Index row = grid.own_rows().first; row < grid.own_rows().end; ++row) {
    const Cell first = first_cell_of_row(grid.cells, row);
    grid.numbering().for_each_in_row(row, [&](int x, int) {
      if (!grid.is_solid(row * grid.cells[0] + x)) visit(Cell{x, first[1], first[2]}, node++);
    });
  }
}

/// Conjugate gradients over all ranks, with a multigrid on each rank's own cells.
class Poisson {
 public:
  /// Of the side between two fluid cells.
  using Conductance = std::function<float(const Cell&, const Cell&)>;
  /// The conductance from a fluid cell to a potential of zero.
  using Ground = std::function<float(const Cell&)>;

  /// With a conductance of one, and a potential of zero on the open sides.
  explicit Poisson(const Passages& passages);
  Poisson(const Grid& grid, const Vector<bool>& periodic, const Ground& ground,
          const Conductance& conductance = {});

  /// Solves A p = `residual`, until what is left has a length of at most `tolerance`. Returns p for
  /// each node. In a closed pocket the right side must sum to zero.
  std::vector<double> solve(std::vector<double> residual, double tolerance, const Notice& notice);
  /// The same, until a `share` of the right side is left or the `iterations` are spent.
  std::vector<double> estimate(std::vector<double> residual, double share, int iterations);

  int iterations() const { return iterations_; }

 private:
  Multigrid make_multigrid(const Grid& grid, const Vector<bool>& periodic, const Ground& ground,
                           const Conductance& conductance);
  /// Leaves the `residual` of its result, and tells `report` its length after each iteration.
  std::vector<double> iterate(std::span<double> residual, double tolerance, int iterations,
                              const std::function<void(double)>& report);
  void multiply(std::span<const double> p, std::span<double> result) const;
  double dot(std::span<const double> a, std::span<const double> b) const;

  Ranks& ranks_;
  /// From the nodes to their neighbours on the rank on each `Side`, which lists its own in the same
  /// order.
  std::array<std::vector<Graph::Edge>, 2> at_cut_;
  Multigrid multigrid_;
  int iterations_ = 0;
};

}  // namespace advecta::internal
