// How the ranks share a domain.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "advecta/internal/kernel/cells.hpp"
#include "parallel/ranks.hpp"

namespace advecta::internal {

/// A layer is a plane of cells, or in 2-D a row. Under MPI a rank holds a slab of layers, with
/// ghosts of its neighbours' layers on both sides. Past the domain's ends the ghosts wrap around.
///
/// This is a view of a `Grid`, which must outlive it. Cells are given as they are held here.
class Partition {
 public:
  /// The longest links, and the differences of fourth order, reach two cells.
  static constexpr int ghost_layers = 2;

  struct Cuts {
    Ranks* ranks = nullptr;
    std::vector<int> at;  ///< the first layer of each rank, and then the number of layers
    int offset = 0;       ///< the place in the domain of this rank's first ghost
  };

  /// `cuts` is null for one process alone.
  Partition(int dimensions, const Vector<int>& held, const Cuts* cuts)
      : axis_(dimensions - 1), held_(held), cuts_(cuts) {}

  /// Cuts that give each rank as many layers, or null for one rank. Throws `InputError` if there
  /// are too few.
  std::shared_ptr<const Cuts> even_cuts(Ranks& ranks) const;
  /// Cuts that give each rank as much work. `work` is that of each of this rank's layers.
  std::shared_ptr<const Cuts> balanced_cuts(std::span<const Index> work) const;
  /// The cells that this rank would hold.
  Vector<int> held_between(const Cuts& cuts) const;

  bool is_split() const { return cuts_ != nullptr; }
  Ranks& ranks() const { return is_split() ? *cuts_->ranks : Ranks::alone(); }

  // The domain.

  Vector<int> whole() const { return with_layers(is_split() ? cuts_->at.back() : held_[axis_]); }
  /// The place in the domain of the first cell that is held, before it wraps around.
  Cell offset() const;
  int in_domain(int axis, int index) const {
    if (!is_split() || axis != axis_) return index;
    return static_cast<int>((Index{index} + cuts_->offset + cuts_->at.back()) % cuts_->at.back());
  }
  Cell in_domain(Cell cell) const {
    cell[axis_] = in_domain(axis_, cell[axis_]);
    return cell;
  }
  /// Where a cell of the domain is held, if this rank owns it.
  std::optional<Cell> owned(Cell cell) const;
  /// Calls `visit(cell)` wherever a cell of the domain is held, as a ghost too.
  template <class Visit>
  void for_copies_of(Cell cell, Visit visit) const {
    const int layer = cell[axis_] - offset()[axis_];
    for (const int wrap : {-1, 0, 1}) {
      cell[axis_] = layer + wrap * whole()[axis_];
      if (0 <= cell[axis_] && cell[axis_] < held_[axis_]) visit(cell);
    }
  }
  /// The cells of the domain that a rank owns.
  Vector<Range> share_of(int rank) const;

  // This rank's cells and its neighbours.

  Range own_rows() const { return rows_of(own_layers()); }
  /// The rank that owns the cell at a `shift` from one of this rank's, unless that is this one.
  std::optional<Side> neighbour_at(const Cell& cell, const Vector<int>& shift) const {
    const int layer = cell[axis_] + shift[axis_];
    if (!is_split() || own_layers().contains(layer)) return std::nullopt;
    return layer < ghost_layers ? below : above;
  }
  bool has_neighbour(Side side, const Vector<bool>& periodic) const {
    if (!is_split()) return false;
    const Index beyond = cuts_->offset + edge(side) + (side == below ? -1 : 1);
    return periodic[axis_] || Range{0, cuts_->at.back()}.contains(beyond);
  }
  /// This rank's rows that touch a cut, and the ghosts that touch them.
  Range rows_at_cut(Side side) const { return rows_of(edge(side), 1); }
  Range rows_beyond_cut(Side side) const {
    return rows_of(edge(side) + (side == below ? -1 : 1), 1);
  }

  /// Overwrites the ghosts of an array with what their owners have. `bytes_of(rows)` gives a part
  /// of it.
  template <class Bytes>
  void trade_ghosts(const Bytes& bytes_of) const {
    if (!is_split()) return;
    const auto ghosts_from = [&](Index layer) { return bytes_of(rows_of(layer, ghost_layers)); };
    const Range own = own_layers();
    ranks().receive(below, ghosts_from(0));
    ranks().receive(above, ghosts_from(own.end));
    ranks().send(below, ghosts_from(own.first));
    ranks().send(above, ghosts_from(own.end - ghost_layers));
    ranks().finish_messages();
  }

  // Layers are the unit of work for threads, and of the messages of a step.

  int layer_axis() const { return axis_; }
  Range own_layers() const {
    const int ghosts = is_split() ? ghost_layers : 0;
    return {ghosts, held_[axis_] - ghosts};
  }
  Range rows_of(Range layers) const { return layers.times(axis_ == 1 ? 1 : held_[1]); }
  Range rows_of(Index first_layer, Index count) const {
    return rows_of({first_layer, first_layer + count});
  }

 private:
  Index edge(Side side) const { return side == below ? own_layers().first : own_layers().end - 1; }
  Vector<int> with_layers(int count) const {
    Vector<int> cells = held_;
    cells[axis_] = count;
    return cells;
  }

  int axis_;
  const Vector<int>& held_;
  const Cuts* cuts_;
};

}  // namespace advecta::internal
