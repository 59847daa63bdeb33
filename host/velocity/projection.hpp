// Removing the divergence of a velocity on the sides of the cells.
#pragma once

#include "core/field.hpp"
#include "velocity/poisson.hpp"

namespace advecta::internal {

class Projector {
 public:
  struct Result {
    double change = 0;  ///< in the L2 norm, relative to the velocity
    /// The range of the potential that was subtracted, as a speed times cells. It shows how far the
    /// change reaches: errors of sampling are local, and keep it below the top speed.
    double potential = 0;
    int iterations = 0;
  };

  /// The passages must outlive the projector. What divergence is left stays below the rounding of a
  /// run in this precision.
  Projector(const Passages& passages, Precision precision)
      : passages_(passages), tolerance_(precision == Precision::float32 ? 1e-9 : 1e-14) {}

  /// Makes the least change after which the sides of each cell sum to zero. The result depends on
  /// no earlier call, so a restart finds the same.
  Result project(SideVelocity& sides, const Notice& notice = {});

 private:
  double outflow(const SideVelocity& sides, Index n) const;
  double subtract_gradient(const std::vector<double>& potential, SideVelocity& sides) const;

  const Passages& passages_;
  double tolerance_;
  std::optional<Poisson> poisson_;
  std::vector<Index> cells_;  ///< of its nodes, in the box
  ///< many velocities need none
};

/// The highest speed through any side, on any rank.
double top_speed_of(const SideVelocity& sides, const Grid& grid);

}  // namespace advecta::internal
