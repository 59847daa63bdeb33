// The cells that this process holds, and where they lie in the user's coordinates.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "advecta/internal/kernel/difference.hpp"
#include "core/fluid_cells.hpp"
#include "core/partition.hpp"

namespace advecta::internal {

/// One for each solid cell, zero for each fluid one.
using SolidMask = std::vector<std::uint8_t>;

struct Grid {
  int dimensions = 3;
  Vector<int> cells{1, 1, 1};  ///< ghosts included
  double spacing = 1;
  Vector<double> origin{};                      ///< of the domain
  std::shared_ptr<const SolidMask> solid;       ///< null if all is fluid
  std::shared_ptr<const Partition::Cuts> cuts;  ///< null if this is the whole domain
  /// Only in sparse storage, which leaves out the solid cells.
  std::shared_ptr<const FluidCells> fluid;

  Partition partition() const { return {dimensions, cells, cuts.get()}; }
  /// This rank's part of a whole grid. Throws `InputError` if the ranks cannot share it.
  Grid share_for(Ranks& ranks) const;
  /// This rank's part if all had as many fluid cells. It has no solid yet.
  Grid with_equal_fluid() const;

  Ranks& ranks() const { return partition().ranks(); }
  bool is_split() const { return cuts != nullptr; }
  Range own_rows() const { return partition().own_rows(); }
  /// By their dense indices.
  Range own_cells() const { return own_rows().times(cells[0]); }
  /// The cells of the domain.
  Vector<int> whole() const { return partition().whole(); }
  /// The place in the domain of a cell that is held here.
  int in_domain(int axis, int index) const { return partition().in_domain(axis, index); }

  bool is_solid(Index cell) const { return solid && (*solid)[cell] != 0; }
  /// The cells that an array on the grid holds here.
  Index stored_cells() const { return fluid ? fluid->count() : cell_count(cells); }
  /// Of such an array.
  Numbering numbering() const { return {cells, cells[0], fluid ? fluid->words.data() : nullptr}; }
  /// The place there of the cell with this dense index.
  Index number_of(Index cell) const { return fluid ? numbering().of(cell_at(cells, cell)) : cell; }
  /// Of the domain.
  Index fluid_cells() const;
  Region region(const Vector<bool>& periodic) const;

  /// The coordinate of the centre of a cell of the domain. A 2-D grid lies in the plane z = 0.
  double domain_centre(int axis, int index) const {
    return axis < dimensions ? origin[axis] + (index + 0.5) * spacing : 0;
  }
  double centre(int axis, int index) const { return domain_centre(axis, in_domain(axis, index)); }
  Vector<double> centre(const Cell& cell) const {
    return {centre(0, cell[0]), centre(1, cell[1]), centre(2, cell[2])};
  }
  double length(int axis) const { return whole()[axis] * spacing; }
  double cell_volume() const { return spacing * spacing * (dimensions == 3 ? spacing : 1); }
};

}  // namespace advecta::internal
