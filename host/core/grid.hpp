// The cells that this process holds, and where they lie in the user's coordinates.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include <optional>
#include "advecta/internal/kernel/difference.hpp"
#include "core/fluid_cells.hpp"
#include "parallel/ranks.hpp"

namespace advecta::internal {

/// One for each solid cell, zero for each fluid one.
using SolidMask = std::vector<std::uint8_t>;

/// A layer is a plane of cells, or in 2-D a row. Under MPI a rank holds a slab of layers, with
/// ghosts of its neighbours' layers on both sides. Past the domain's ends the ghosts wrap around.
struct Slab {
  Ranks* ranks = &Ranks::alone();
  int ghosts = 0;         ///< on each side; zero if the grid is the whole domain
  int offset = 0;         ///< the place of the first ghost in the domain
  int whole = 0;          ///< the layers of the domain
  std::vector<int> cuts;  ///< the first layer of each rank, and then `whole`
};

struct Grid {
  int dimensions = 3;
  Vector<int> cells{1, 1, 1};  ///< ghosts included
  double spacing = 1;
  Vector<double> origin{};                 ///< of the domain
  std::shared_ptr<const SolidMask> solid;  ///< null if all is fluid
  Slab slab;
  /// Only in sparse storage, which leaves out the solid cells.
  std::shared_ptr<const FluidCells> fluid;

  /// This rank's part of a whole grid. Throws `InputError` if there are too few layers.
  Grid slab_for(Ranks& ranks) const;
  /// The same slab of a domain whose cuts share its fluid cells equally. It has no solid yet.
  Grid with_equal_fluid() const;
  Ranks& ranks() const { return *slab.ranks; }
  bool is_slab() const { return slab.ghosts > 0; }
  int layer_axis() const { return dimensions == 2 ? 1 : 2; }
  Index layer_rows() const { return dimensions == 2 ? 1 : cells[1]; }
  Index layer_cells() const { return layer_rows() * cells[0]; }
  Range own_layers() const { return {slab.ghosts, cells[layer_axis()] - slab.ghosts}; }
  Range own_rows() const { return own_layers().times(layer_rows()); }
  Range own_cells() const { return own_layers().times(layer_cells()); }
  /// The layers of the domain that a rank owns.
  Range share_of(int rank) const;

  /// The cells of the domain.
  Vector<int> whole() const {
    Vector<int> all = cells;
    if (is_slab()) all[layer_axis()] = slab.whole;
    return all;
  }
  /// The place in the domain of a cell that is held here.
  int in_domain(int axis, int index) const {
    if (!is_slab() || axis != layer_axis()) return index;
    return static_cast<int>((Index{index} + slab.offset + slab.whole) % slab.whole);
  }
  /// Where a cell of the domain is held, if this rank owns it.
  std::optional<Cell> owned(Cell cell) const;

  bool is_solid(Index cell) const { return solid && (*solid)[cell] != 0; }
  /// The cells that an array on the grid holds here.
  Index stored_cells() const { return fluid ? fluid->count() : cell_count(cells); }
  /// Of such an array.
  Numbering numbering() const { return {cells, cells[0], fluid ? fluid->words.data() : nullptr}; }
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
