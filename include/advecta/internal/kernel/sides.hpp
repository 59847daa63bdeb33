// A velocity as a flux through each side of the fluid cells, and the tasks that give it its values.
// A task's index counts the rank's own cells, the solid ones too.
#pragma once

#include "advecta/internal/kernel/difference.hpp"
#include "advecta/internal/kernel/program.hpp"

namespace advecta::internal {

struct OpenSide {
  Cell cell{};
  int face = 0;
  double speed = 0;
  bool is_given = false;  ///< if so, a projection leaves it as it is
};

/// A formula need only make sense at the centres of the fluid cells. Where it makes none on the
/// side, the centre stands in, and failing that, rest.
template <class SpeedAt>
ADVECTA_INLINE double speed_on_side(SpeedAt& speed_at, int axis, const Vector<double>& centre,
                                    double distance) {
  Vector<double> position = centre;
  position[axis] += distance;
  if (const double speed = speed_at(axis, position); std::isfinite(speed)) return speed;
  const double speed = speed_at(axis, centre);
  return std::isfinite(speed) ? speed : 0;
}

ADVECTA_INLINE double inflow_of(const std::array<double, 6>& speeds) {
  return speeds[0] - speeds[1] + (speeds[2] - speeds[3]) + (speeds[4] - speeds[5]);
}

/// The arrays of a `SideVelocity`, on the host or on a device. `n` is the number of a cell.
struct SideView {
  Region region;
  Numbering numbers;
  Range own_cells;  ///< by their dense indices
  int dimensions = 3;
  Vector<double> origin{};
  double spacing = 1;
  double* uppers = nullptr;
  const std::uint16_t* open_faces = nullptr;  ///< the lowest six bits
  OpenSide* open = nullptr;                   ///< in the order of their cells
  Index open_count = 0;

  ADVECTA_INLINE double& upper(Index n, int axis) const { return uppers[n * dimensions + axis]; }

  /// Their places in `open`.
  ADVECTA_INLINE Range open_sides_of(const Cell& cell, Index n) const {
    if (open_faces[n] == 0) return {};
    Range places{0, open_count};
    while (places.size() > 0) {
      const Index middle = places.first + places.size() / 2;
      if (dense_index(region.cells, open[middle].cell) < dense_index(region.cells, cell)) {
        places.first = middle + 1;
      } else {
        places.end = middle;
      }
    }
    return {places.first, places.first + count_bits(open_faces[n] % 64)};
  }

  /// Through each side of one of the rank's own cells.
  ADVECTA_INLINE std::array<double, 6> around(const Cell& cell, Index n) const {
    std::array<double, 6> speeds{};
    for (int axis = 0; axis < dimensions; ++axis) {
      speeds[2 * axis + 1] = upper(n, axis);
      if (Cell lower = cell; region.walk(lower, axis, -1))
        speeds[2 * axis] = upper(numbers.of(lower), axis);
    }
    const Range places = open_sides_of(cell, n);
    for (Index k = places.first; k < places.end; ++k) speeds[open[k].face] = open[k].speed;
    return speeds;
  }

  /// A cell's share of the sum of all squared speeds.
  ADVECTA_INLINE double square_of(const std::array<double, 6>& speeds, Index n) const {
    double sum = 0;
    for (int face = 0; face < 6; ++face)
      sum += speeds[face] * speeds[face] * ((open_faces[n] >> face) % 2 == 1 ? 1 : 0.5);
    return sum;
  }

  /// Sets a cell's upper and open sides from `speed_at(axis, position)`.
  template <class SpeedAt>
  ADVECTA_INLINE void sample(const Cell& cell, Index n, SpeedAt speed_at) const {
    Vector<double> centre{};
    for (int a = 0; a < dimensions; ++a)
      centre[a] = origin[a] + (region.offset[a] + cell[a] + 0.5) * spacing;
    for (int axis = 0; axis < dimensions; ++axis) {
      if (Cell next = cell; !region.walk(next, axis, 1)) continue;
      double& speed = upper(n, axis) = speed_on_side(speed_at, axis, centre, spacing / 2);
      if (region.offset[axis] + cell[axis] < region.whole[axis] - 1) continue;
      // A side in a periodic face lies at both ends of the box.
      Vector<double> first = centre;
      first[axis] = origin[axis] + 0.5 * spacing;
      speed = (speed + speed_on_side(speed_at, axis, first, -spacing / 2)) / 2;
    }
    const Range places = open_sides_of(cell, n);
    for (Index k = places.first; k < places.end; ++k)
      open[k].speed =
          speed_on_side(speed_at, open[k].face / 2, centre, outward(open[k].face) * spacing / 2);
  }

  /// From the same sides. The potential is zero on an open one, which is half a cell away. Returns
  /// the sum of the squared changes.
  ADVECTA_INLINE double subtract_gradient(const Cell& cell, Index n,
                                          const double* potential) const {
    double sum = 0;
    for (int axis = 0; axis < dimensions; ++axis) {
      Cell next = cell;
      if (!region.walk(next, axis, 1)) continue;
      const double slope = potential[numbers.of(next)] - potential[n];
      upper(n, axis) -= slope;
      sum += slope * slope;
    }
    const Range places = open_sides_of(cell, n);
    for (Index k = places.first; k < places.end; ++k) {
      const double slope = open[k].is_given ? 0 : -2 * outward(open[k].face) * potential[n];
      open[k].speed -= slope;
      sum += slope * slope;
    }
    return sum;
  }

  /// Calls `use(cell, n)` for the cell of a task's index, unless it is solid `in` that region.
  template <class Use>
  ADVECTA_INLINE void visit(const Region& in, Index index, Use use) const {
    if (in.solid != nullptr && in.solid[own_cells.first + index] != 0) return;
    const Cell cell = cell_at(region.cells, own_cells.first + index);
    use(cell, numbers.of(cell));
  }
};

struct SampleSides {
  SideView sides;
  Vector<Code> formulas;  ///< whose places are x, y and z
  double time;

  ADVECTA_INLINE void operator()(Index index) const {
    sides.visit(sides.region, index, [&](const Cell& cell, Index n) {
      Slots slots;
      slots[slot::scalars] = 0;  // which an instruction without operands reads
      slots[slot::time] = time;
      sides.sample(cell, n, [&](int axis, const Vector<double>& position) {
        for (int a = 0; a < 3; ++a) slots[slot::places + a] = position[a];
        run(formulas[axis], slots);
        return slots[slot::results];
      });
    });
  }
};

/// Fills two arrays of cells.
struct BalanceSides {
  SideView sides;
  double* inflows;
  double* squares;

  ADVECTA_INLINE void operator()(Index index) const {
    sides.visit(sides.region, index, [&](const Cell& cell, Index n) {
      const std::array<double, 6> speeds = sides.around(cell, n);
      inflows[n] = inflow_of(speeds);
      squares[n] = sides.square_of(speeds, n);
    });
  }
};

struct SubtractGradient {
  SideView sides;
  const double* potential;

  ADVECTA_INLINE void operator()(Index index) const {
    sides.visit(sides.region, index,
                [&](const Cell& cell, Index n) { sides.subtract_gradient(cell, n, potential); });
  }
};

}  // namespace advecta::internal
