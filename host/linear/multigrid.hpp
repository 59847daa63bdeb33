// An approximate inverse of the equations of the fluid cells, at a cost in proportion to their
// number.
#pragma once

#include <optional>

#include "linear/direct_solver.hpp"

namespace advecta::internal {

/// Multigrid by plain aggregation, with the over-correction of Braess (1995). The host builds the
/// levels, and the cycles run on the device and across the ranks. For symmetric equations a cycle
/// is symmetric and positive, as conjugate gradients need it to be.
class Multigrid {
 public:
  struct Cycle {
    int sweeps = 1;  ///< on each level, before the coarse correction and again after it
    /// Steps of constant value make a coarse graph's diffusion about twice too stiff. It is divided
    /// by this.
    float over_correction = 1.8;
  };

  /// What it takes on the device for so many nodes, and on the host while it is being built.
  static double device_bytes(double nodes, int dimensions);
  static double host_bytes(double nodes, int dimensions);

  /// The device and the grid's ranks must outlive this. All ranks must make the same calls.
  Multigrid(ArrayDevice& device, const Grid& grid, const Vector<bool>& periodic,
            const Equations& equations, Cycle cycle);

  /// A vector has a value for each of the rank's own fluid cells, in an order of its own.
  Index size() const { return levels_.front().graph.size(); }
  DeviceArray<double> new_vector() const { return levels_.front().graph.new_vector(); }
  /// The cell of each of those values, by its number on the grid.
  const std::vector<int>& cells() const { return cells_; }

  /// Adds a vector to the diagonal, in place of what an earlier call added.
  void set_loss(const double* loss);

  /// The work of all cycles so far, in passes over the finest level.
  double sweeps() const { return sweeps_; }

  /// That of the cells. A node's edges are in the order of its sides.
  DeviceGraph& finest() { return levels_.front().graph; }

  /// W-cycles from zero.
  void solve(const DeviceArray<double>& right, double* x, int cycles = 1);
  void multiply(double* x, double* out);

 private:
  struct Level {
    DeviceGraph graph;
    DeviceArray<double> right;  ///< the finest level has neither this nor the next
    DeviceArray<double> x;
    // Towards the next level.
    DeviceArray<int> parents;
    DeviceArray<int> member_starts;
    DeviceArray<int> members;
    int visits = 1;
    double share = 1;  ///< its nodes over those of the finest level, on all ranks
  };

  void improve(std::size_t level, const DeviceArray<double>& right, double* x);
  void smooth(DeviceGraph& graph, const double* right, double* x, bool back) const;

  ArrayDevice& device_;
  Cycle cycle_;
  std::vector<int> cells_;
  std::vector<Level> levels_;
  DeviceArray<double> residual_;  ///< of one level at a time
  std::optional<DirectSolver> last_;
  double sweeps_ = 0;
};

}  // namespace advecta::internal
