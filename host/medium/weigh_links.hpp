// From a velocity without divergence to the links of a medium. docs/transport.md derives them.
#pragma once

#include "core/device_field.hpp"
#include "core/scheme.hpp"
#include "medium/medium.hpp"
#include "medium/side_velocity.hpp"

namespace advecta::internal {

/// Gives a medium that has its `unit` all but the numbers of its links. The scalar's `own` cells
/// may be more than the fluid.
void lay_out_links(const Scheme& scheme, const Grid& own, Precision precision, Medium& medium);

class LinkWeigher {
 public:
  /// For a medium that is laid out. `scale` turns the sides' velocity into lattice units. The
  /// device and the `fluid` grid must outlive the weigher.
  LinkWeigher(ArrayDevice& device, const Scheme& scheme, const Grid& fluid, const Grid& own,
              double scale, const Medium& medium);

  /// Both lie on the device. Throws `InputError` if the velocity is too fast for all weights to be
  /// positive.
  void weigh(const SideView& sides, AnyArray links);

 private:
  ArrayDevice& device_;
  Ranks& ranks_;
  DeviceArray<WeighingTables> tables_;
  DeviceArray<std::uint8_t> own_solid_;
  DeviceArray<int> is_too_fast_;
  DeviceField forward_;
  bool has_diagonals_;
  bool has_own_solid_;
  WeighLinks task_;
};

/// The scheme's own equilibrium, for rest or for a uniform lattice velocity in a periodic box. It
/// takes the `unit` of the medium.
void weigh_links(const Scheme& scheme, const Grid& grid, const Vector<double>& velocity,
                 Precision precision, Medium& medium);

/// Sets the scheme's terms of second and third order in the velocity to those that a
/// `LinkWeigher` gives it, so that the analysis sees what will run.
void match_link_equilibrium(Scheme& scheme);

}  // namespace advecta::internal
