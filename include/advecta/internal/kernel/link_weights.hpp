// From the sides of the cells to the links of a medium. docs/transport.md derives it.
#pragma once

#include "advecta/internal/kernel/array_tasks.hpp"
#include "advecta/internal/kernel/neighbours.hpp"
#include "advecta/internal/kernel/sides.hpp"

namespace advecta::internal {

/// Each link has a half-flux, and a link along an axis also an extra weight.
///
/// In dense storage a cell holds its forward links, and the arrays have a rim of one cell, so no
/// index wraps. In sparse storage a cell has no neighbour at a fixed distance, so it holds them
/// all.
struct LinkPlaces {
  Numbering numbers;
  Range own_cells;  ///< by their dense indices
  Index origin = 0;
  Index pitch = 0;
  Index plane_stride = 0;
  /// From a cell's index to the numbers of its link i. Those along the axes come first.
  std::array<Index, max_populations> to_flux{};
  std::array<Index, 7> to_extra{};

  /// Of a cell in the first array.
  ADVECTA_INLINE Index index(const Cell& cell) const {
    if (numbers.is_sparse()) return numbers.of(cell);
    return origin + cell[2] * plane_stride + cell[1] * pitch + cell[0];
  }

  /// Whether link i of a cell, of velocity `c`, has the same place as the forward link of another
  /// cell of this rank, which is then the one to write it.
  ADVECTA_INLINE bool is_written_by_neighbour(const Region& region, const Cell& cell, int i,
                                              const Vector<int>& c) const {
    if (numbers.is_sparse() || is_forward(i)) return false;
    const Cell other{cell[0] + c[0], cell[1] + c[1], cell[2] + c[2]};
    for (int a = 0; a < 3; ++a) {
      if (other[a] < 0 || other[a] >= numbers.cells[a]) return false;
    }
    return own_cells.contains(dense_index(numbers.cells, other)) && !region.is_solid(other);
  }
};

/// The side of its cell that a link along an axis crosses, numbered like the faces of the box.
ADVECTA_INLINE int face_of_link(int i) {
  return opposite(i) - 1;
}

template <class Item, int room>
struct ShortList {
  std::array<Item, room> items{};
  int count = 0;

  Item& add(const Item& item) { return items.at(count++) = item; }
  ADVECTA_INLINE const Item* begin() const { return items.data(); }
  ADVECTA_INLINE const Item* end() const { return items.data() + count; }
};

/// What the weighing needs to know of a scheme. It works with a capacity of one.
struct WeighingTables {
  /// A side that a diagonal link passes, on some of its shortest paths along the axes.
  struct Detour {
    int axis = 0;
    Vector<int> owner{};  ///< the side's cell, from the start of the link
    double share = 0;     ///< of the paths, and negative if they run against the axis
  };

  struct Diagonal {
    int link = 0;
    std::uint32_t cells = 0;  ///< that its detours pass, as in `fluid_around`
    ShortList<Detour, 12> detours;
  };

  /// A diagonal that passes the upper side of a cell.
  struct Passing {
    int link = 0;
    Vector<int> start{};
    double share = 0;
  };

  int size = 0;
  std::array<Vector<int>, max_populations> velocities{};
  std::array<double, max_populations> at_rest{};
  std::array<double, max_populations> linear{};  ///< the factor of c·u in each weight
  std::array<double, max_populations> curvature{};
  ShortList<Diagonal, 6> diagonals;  ///< the forward ones
  Vector<ShortList<Passing, 16>> crossing;
};

/// The numbers of the cells around one, as far as they are fluid.
class CellsAround {
 public:
  ADVECTA_INLINE CellsAround(const SideView& sides, const Cell& cell)
      : numbers_(sides.numbers), fluid_(fluid_around(sides.region, cell)) {
    for (int axis = 0; axis < 3; ++axis) {
      for (int step = -1; step <= 1; ++step)
        places_[axis][step + 1] = shifted(cell[axis], step, numbers_.cells[axis]);
    }
  }

  ADVECTA_INLINE bool has_all(std::uint32_t cells) const { return (fluid_ & cells) == cells; }
  ADVECTA_INLINE bool has(const Vector<int>& shift) const { return has_all(bit_around(shift)); }
  ADVECTA_INLINE Index operator[](const Vector<int>& shift) const {
    return numbers_.of(
        {places_[0][shift[0] + 1], places_[1][shift[1] + 1], places_[2][shift[2] + 1]});
  }

 private:
  const Numbering& numbers_;
  std::uint32_t fluid_;
  Vector<Vector<int>> places_{};
};

/// A task like those of sides.hpp. Each pass reads what the one before gave the neighbours.
struct WeighLinks {
  enum class Pass { diagonals, axes, widening, links };

  /// No weight of a moving population falls below this part of its value at rest.
  static constexpr double least_share = 0.05;

  SideView sides;
  Region own;  ///< the scalar's cells, which may be more than the fluid
  const WeighingTables* tables;
  LinkPlaces places;
  double unit;       ///< of the medium. Divided by it, the equation has a faster stream
  double scale;      ///< from the sides' speeds to that stream, in lattice units
  AnyArray forward;  ///< for each cell, the half-flux of each forward link, and then the widening
  AnyArray links;
  int* is_too_fast;  ///< becomes one if a rest population has no weight left
  Pass pass = Pass::diagonals;

  ADVECTA_INLINE void operator()(Index index) const {
    sides.visit(pass == Pass::links ? own : sides.region, index, [&](const Cell& cell, Index n) {
      const CellsAround around(sides, cell);
      switch (pass) {
        case Pass::diagonals:
          for (const WeighingTables::Diagonal& diagonal : tables->diagonals)
            forward.set(held(n, diagonal.link), on_diagonal(diagonal, around));
          break;
        case Pass::axes:
          for (int axis = 0; axis < sides.dimensions; ++axis)
            forward.set(held(n, 2 * axis + 1), on_inner_side(axis, around, n));
          break;
        case Pass::widening:
          forward.set(widening(n), widening_for(around, sides.around(cell, n), n));
          break;
        case Pass::links:
          if (!(write_links(around, cell, n) > 0)) *is_too_fast = 1;
          break;
      }
    });
  }

  // Places in `forward`.
  ADVECTA_INLINE Index held(Index n, int link) const {
    return n * (tables->size / 2 + 1) + link / 2;
  }
  ADVECTA_INLINE Index widening(Index n) const { return held(n, tables->size); }

  /// The weight against the stream, without the extra.
  ADVECTA_INLINE double lesser_weight(int link, double v) const {
    return tables->at_rest[link] + tables->curvature[link] * v * v - std::abs(v);
  }

  /// From the mean of the sides that it passes. Beside a boundary it carries nothing.
  ADVECTA_INLINE double on_diagonal(const WeighingTables::Diagonal& diagonal,
                                    const CellsAround& around) const {
    if (!around.has_all(diagonal.cells)) return 0;
    double along = 0;
    for (const auto& [axis, owner, share] : diagonal.detours)
      along += (share > 0 ? 1 : -1) * sides.upper(around[owner], axis);
    const int link = diagonal.link;
    const Vector<int>& c = tables->velocities[link];
    const double v = tables->linear[link] * scale * along * dot(c, c) / diagonal.detours.count;
    return lesser_weight(link, v) > least_share * tables->at_rest[link] ? v : 0;
  }

  /// What the diagonals leave of a side's flux. So the links have no divergence either.
  ADVECTA_INLINE double on_inner_side(int axis, const CellsAround& around, Index n) const {
    double v = scale * sides.upper(n, axis) / 2;
    for (const auto& [link, start, share] : tables->crossing[axis])
      v -= around.has(start) ? share * forward[held(around[start], link)] : 0;
    return v;
  }

  /// Of the forward direction of link i.
  ADVECTA_INLINE double half_flux(const CellsAround& around, const std::array<double, 6>& speeds,
                                  Index n, int i) const {
    const Vector<int>& c = tables->velocities[i];
    if (around.has(c)) return forward[is_forward(i) ? held(n, i) : held(around[c], i - 1)];
    return i > 2 * sides.dimensions ? 0 : scale * speeds[face_of_link(i)] / 2;
  }

  /// A cell's half of the extra weight of its links. That is −|u|²/4, or more where a weight would
  /// otherwise be too small.
  ADVECTA_INLINE double widening_for(const CellsAround& around, const std::array<double, 6>& speeds,
                                     Index n) const {
    double square = 0;
    double needed = -1;
    for (int i = 1; i <= 2 * sides.dimensions; ++i) {
      const double speed = is_forward(i) ? scale * (speeds[i - 1] + speeds[i]) / 2 : 0;
      square += speed * speed;
      const double lack =
          least_share * tables->at_rest[i] - lesser_weight(i, half_flux(around, speeds, n, i));
      needed = std::max(needed, around.has(tables->velocities[i]) ? lack / 2 : lack);
    }
    return std::max(needed, tables->diagonals.count == 0 ? 0 : -square / 8);
  }

  /// Returns the weight of the cell's rest population.
  ADVECTA_INLINE double write_links(const CellsAround& around, const Cell& cell, Index n) const {
    const std::array<double, 6> speeds =
        sides.open_faces[n] != 0 ? sides.around(cell, n) : std::array<double, 6>{};
    const Index first = places.index(cell);
    double rest = 1;
    for (int i = 1; i < tables->size; ++i) {
      const Vector<int>& c = tables->velocities[i];
      const double v = half_flux(around, speeds, n, i);
      const bool is_on_axis = i <= 2 * sides.dimensions;
      const double extra =
          is_on_axis ? forward[widening(n)] + (around.has(c) ? forward[widening(around[c])] : 0)
                     : 0;
      rest -= tables->at_rest[i] + tables->curvature[i] * v * v + extra;
      if (places.is_written_by_neighbour(own, cell, i, c)) continue;
      links.set(first + places.to_flux[i], unit * v);
      if (is_on_axis) links.set(first + places.to_extra[i], unit * extra);
    }
    return rest;
  }
};

}  // namespace advecta::internal
