// A `SideVelocity` in a device's memory.
#pragma once

#include "core/device_field.hpp"
#include "medium/side_velocity.hpp"

namespace advecta::internal {

class DeviceSides {
 public:
  static double bytes_for(const Grid& grid) {
    return SideVelocity::bytes_for(grid) +
           2.0 * sizeof(double) * static_cast<double>(grid.stored_cells());
  }

  /// At rest, with the open sides of `shape`. The device must outlive it.
  DeviceSides(ArrayDevice& device, SideVelocity shape);
  DeviceSides(const DeviceSides&) = delete;
  DeviceSides& operator=(const DeviceSides&) = delete;

  const SideVelocity& shape() const { return shape_; }
  const SideView& view() const { return view_; }
  /// Runs a task that sets the sides, and passes them on to the neighbouring ranks.
  void change(const ArrayTask& task) const;

  struct Balance {
    double speed_square = 0;
    double inflow_square = 0;
  };
  /// Sums over all cells. It leaves what enters each in `inflows`.
  Balance balance() const;
  const DeviceField& inflows() const { return inflows_; }

 private:
  ArrayDevice& device_;
  SideVelocity shape_;
  DeviceArray<std::uint8_t> solid_;
  DeviceArray<FluidWord> words_;
  DeviceArray<std::uint16_t> open_faces_;
  DeviceArray<OpenSide> open_;
  DeviceField uppers_;
  DeviceField inflows_;
  DeviceField squares_;
  SideView view_;
};

}  // namespace advecta::internal
