// A velocity as a flux through each side of the fluid cells.
#pragma once

#include "advecta/internal/kernel/sides.hpp"
#include "core/field.hpp"

namespace advecta::internal {

/// In the user's units, and along the axis. A side is numbered like the faces of the box. It is
/// inner if fluid lies beyond it, and otherwise open or closed. Nothing crosses a closed side.
class SideVelocity {
 public:
  static double bytes_for(const Grid& grid) {
    return static_cast<double>(grid.stored_cells()) *
           (grid.dimensions * double{sizeof(double)} + 2);
  }

  /// At rest on the inner sides. `open` has those of the rank's own cells, in their order.
  SideVelocity(Grid grid, const Vector<bool>& periodic, std::vector<OpenSide> open);

  const Grid& grid() const { return grid_; }
  const Region& region() const { return region_; }
  /// Only that of an object that is not const may be written to.
  SideView view() const;

  /// Of the upper side of the cell with this number. It stays zero unless that side is inner.
  double& upper(Index number, int axis) {
    return upper_.as<double>()[number * grid_.dimensions + axis];
  }
  double upper(Index number, int axis) const {
    return upper_.as<double>()[number * grid_.dimensions + axis];
  }
  /// After the inner sides have changed.
  void fill_ghosts() { upper_.fill_ghosts(grid_); }

  std::span<OpenSide> open_sides() { return open_; }
  std::span<const OpenSide> open_sides() const { return open_; }
  /// A bit for each side, and one for each that is open and not given.
  unsigned open_faces(Index number) const { return open_faces_[number] % 64; }
  unsigned free_faces(Index number) const { return open_faces_[number] / 64; }

  /// Through each side of one of the rank's own cells.
  std::array<double, 6> around(const Cell& cell, Index number) const;
  /// Through any side, on any rank.
  double top_speed() const;

 private:
  Grid grid_;
  Region region_;
  Field upper_;
  std::vector<OpenSide> open_;
  ZeroedVector<std::uint16_t> open_faces_;
};

}  // namespace advecta::internal
