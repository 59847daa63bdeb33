// Removing the divergence of a velocity on the sides of the cells, as Chorin (1968) does.
#pragma once

#include "core/notice.hpp"
#include "linear/poisson.hpp"
#include "medium/device_sides.hpp"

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

  /// The device must outlive the projector. What divergence is left stays below the rounding of a
  /// run in this precision.
  Projector(ArrayDevice& device, Precision precision)
      : device_(device), tolerance_(precision == Precision::float32 ? 1e-9 : 1e-14) {}

  /// Makes the least change after which the sides of each cell sum to zero. All calls must have the
  /// same open sides. The result depends on no earlier call, so a restart finds the same.
  Result project(SideVelocity& sides, const Notice& notice = {});
  /// The same for sides that lie on the projector's device.
  void project(const DeviceSides& sides);

 private:
  Poisson& poisson_for(const SideVelocity& sides);

  ArrayDevice& device_;
  double tolerance_;
  std::optional<Poisson> poisson_;  ///< many velocities need none
};

}  // namespace advecta::internal
