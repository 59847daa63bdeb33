// Symmetric equations on the fluid cells, such as Poisson's.
#pragma once

#include "core/device_field.hpp"
#include "linear/multigrid.hpp"

namespace advecta::internal {

/// Conjugate gradients, with a cycle of multigrid as their preconditioner.
class Poisson {
 public:
  /// It ends once the residual has a length of at most `length`, or `share` of the first one's.
  struct Goal {
    double length = 0;
    double share = 0;
    int most_iterations = 5000;
    /// Is told the first length and the present one, after each iteration.
    std::function<void(double first, double left)> report;
  };

  struct Solution {
    Field values;  ///< in float64, stored as the grid is
    double first = 0;
    double left = 0;
    int iterations = 0;
  };

  /// The most that a solve on so many cells takes of the device's memory.
  static double device_bytes(double cells, int dimensions) {
    return Multigrid::device_bytes(cells, dimensions) + cells * 4 * sizeof(double);
  }

  /// The device must outlive this.
  Poisson(ArrayDevice& device, const Grid& grid, const Vector<bool>& periodic,
          const Equations& equations)
      : device_(device), grid_(grid), multigrid_(device, grid, periodic, equations, {}) {}

  /// `right` is in float64, and stored as the grid is. In a closed pocket it must sum to zero.
  Solution solve(Field right, const Goal& goal);
  /// The same on the device, where the `values` of the solution replace the right side.
  Solution solve_in_place(const DeviceField& right, const Goal& goal);

 private:
  DeviceArray<double> iterate(const DeviceArray<double>& residual, const Goal& goal,
                              Solution& solution);

  ArrayDevice& device_;
  Grid grid_;
  Multigrid multigrid_;
  DeviceArray<int> cells_;  ///< those of the multigrid, once they are needed on the device
};

/// A weight of one on each side, and this ground.
inline CellEquation laplacian(float ground) {
  CellEquation equation{.ground = {0, ground}};
  equation.sides.fill({0, 1});
  return equation;
}

}  // namespace advecta::internal
