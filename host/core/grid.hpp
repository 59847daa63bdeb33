// The cells of a domain, and where they lie in the user's coordinates.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "advecta/kernel/difference.hpp"

namespace advecta {

/// One for each solid cell, zero for each fluid one.
using SolidMask = std::vector<std::uint8_t>;

struct Grid {
  int dimensions = 3;
  Vector<int> cells{1, 1, 1};
  double spacing = 1;
  Vector<double> origin{};
  std::shared_ptr<const SolidMask> solid;  ///< null if all is fluid

  bool is_solid(Index cell) const { return solid && (*solid)[cell] != 0; }
  Index fluid_cells() const { return solid ? std::ranges::count(*solid, 0) : cell_count(cells); }
  Region region(const Vector<bool>& periodic) const {
    return {cells, periodic, solid ? solid->data() : nullptr, cells[0]};
  }

  /// The coordinate of a cell's centre. A 2-D grid lies in the plane z = 0.
  double centre(int axis, double index) const {
    return axis < dimensions ? origin[axis] + (index + 0.5) * spacing : 0;
  }
  Vector<double> centre(const Cell& cell) const {
    return {centre(0, cell[0]), centre(1, cell[1]), centre(2, cell[2])};
  }
  double length(int axis) const { return cells[axis] * spacing; }
  double cell_volume() const { return spacing * spacing * (dimensions == 3 ? spacing : 1); }
};

}  // namespace advecta
