// Where the populations lie in memory, and how they stream in place.
//
// Dense storage streams by Esoteric Pull (Lehmann, 2022). Of two opposite populations, the forward
// one waits in the cell that will collide it, and the backward one in the cell that it comes from.
// A cell writes each collided population where it read the opposite one, and the two trade slots at
// every step. So a step of a cell touches entries that no other cell touches in that step, and it
// may run as soon as its neighbours have finished the step before.
//
// Sparse storage holds only the fluid, and streams by the AA pattern (Bailey and others, 2009). At
// even steps a cell finds all its populations in its own entries, and at odd steps where its
// neighbours left them. Here too it writes each where it read the opposite one. On a closed link it
// keeps to its own entry, so the population bounces back at no cost.
#pragma once

#include "advecta/internal/kernel/numbering.hpp"
#include "advecta/internal/lattice/models.hpp"

namespace advecta::internal {

/// From a cell to the cell that holds its incoming population `i`, of velocity `c`.
constexpr Vector<int> home_shift(int i, const Vector<int>& c) {
  return is_forward(i) ? Vector<int>{} : Vector<int>{-c[0], -c[1], -c[2]};
}

/// A cell of sparse storage.
struct alignas(16) FluidCell {
  Cell place{};
  std::uint32_t closed = ~0U;  ///< a bit for each population that arrives along a closed link
};

/// In sparse storage, where a cell finds its incoming population `i` > 0, of velocity `c`, at odd
/// steps.
ADVECTA_INLINE Index odd_entry(const Numbering& numbers, Index slot_stride, const FluidCell& cell,
                               Index number, int i, const Vector<int>& c) {
  if ((cell.closed >> i) % 2 == 1) return i * slot_stride + number;
  const auto behind = [&](int axis) {
    const int place = cell.place[axis] - c[axis];
    return place < 0 ? numbers.cells[axis] - 1 : place == numbers.cells[axis] ? 0 : place;
  };
  return opposite(i) * slot_stride + numbers.of({behind(0), behind(1), behind(2)});
}

/// What sparse storage adds to a layout.
struct FluidLayout {
  const FluidWord* words = nullptr;  ///< null in dense storage
  const FluidCell* cells = nullptr;  ///< by their numbers
  /// The number of each row's first cell, and then the count. This one is in the host's memory.
  const Index* row_starts = nullptr;
  int band_rows = 0;  ///< so many rows of a plane start and end on whole vectors
};

using Velocities = std::array<Vector<int>, max_populations>;

/// The lattice descriptors, for code that learns its model at run time.
inline constexpr auto velocities_of_models = tabulate_models([]<class Model>(Model) {
  Velocities velocities{};
  for (int i = 0; i < Model::Lattice::size; ++i) velocities[i] = Model::Lattice::velocities[i];
  return velocities;
});
#ifdef __CUDACC__
static __constant__ const auto velocities_on_gpu = velocities_of_models;
#endif

/// A row is a line of cells along x.
struct Layout {
  Vector<int> cells{};
  int model = 0;           ///< position in `Models`
  int size = 0;            ///< populations in a cell
  int reach = 1;           ///< of the longest link, along an axis
  Index pitch = 0;         ///< from row to row, also in an array with one value for each cell
  Index plane_stride = 0;  ///< from z to z + 1 in the populations
  Index slot_stride = 0;   ///< from one population to the next
  Index cell_values = 0;   ///< length of an array with one value for each cell
  Index entries = 0;       ///< length of the population array
  /// The slot of each population at even and at odd steps.
  std::array<std::array<Index, max_populations>, 2> link_offset{};
  FluidLayout fluid;

  ADVECTA_INLINE const Velocities& velocities() const {
#ifdef __CUDA_ARCH__
    return velocities_on_gpu[model];
#else
    return velocities_of_models[model];
#endif
  }

  ADVECTA_INLINE bool is_sparse() const {
    return fluid.words != nullptr;
  }
  ADVECTA_INLINE Numbering numbering() const {
    return {cells, pitch, fluid.words};
  }
  /// Of a field for the host, whose rows have no padding.
  ADVECTA_INLINE Numbering field_numbering() const {
    return {cells, cells[0], fluid.words};
  }
  ADVECTA_INLINE Index rows() const {
    return Index{cells[1]} * cells[2];
  }
  ADVECTA_INLINE Index row_of(int y, int z) const {
    return Index{z} * cells[1] + y;
  }

  /// The index of a cell in an array with one value for each cell.
  ADVECTA_INLINE Index cell_index(const Cell& cell) const {
    return numbering().of(cell);
  }

  /// In dense storage, the start of the row that holds population `i` for the cells of row (y, z).
  ADVECTA_INLINE Index row_start(int parity, int i, const Vector<int>& shift, int y, int z) const {
    return shifted(z, shift[2], cells[2]) * plane_stride + shifted(y, shift[1], cells[1]) * pitch +
           link_offset[parity][i];
  }

  /// Their places in an array with one value for each cell. Only the host can ask.
  Range cells_of_rows(Range rows) const {
    return is_sparse() ? Range{fluid.row_starts[rows.first], fluid.row_starts[rows.end]}
                       : rows.times(pitch);
  }

  int bands_in_plane() const {
    return (cells[1] - 1) / fluid.band_rows + 1;
  }
  /// The numbers of a band of sparse storage. Only the host can ask.
  Range cells_of_band(int band, int z) const {
    const int end = (band + 1) * fluid.band_rows;
    return {fluid.row_starts[row_of(band * fluid.band_rows, z)],
            fluid.row_starts[row_of(end < cells[1] ? end : cells[1], z)]};
  }

  /// In sparse storage, where the cell with this number finds its incoming population `i`.
  ADVECTA_INLINE Index fluid_entry(int parity, int i, Index number) const {
    if (parity == 0 || i == 0) return i * slot_stride + number;
    return odd_entry(numbering(), slot_stride, fluid.cells[number], number, i, velocities()[i]);
  }

  /// Where `cell` finds its incoming population `i`. Sparse storage has no solid cell.
  ADVECTA_INLINE Index locate(int parity, int i, const Cell& cell) const {
    if (is_sparse()) return fluid_entry(parity, i, cell_index(cell));
    const Vector<int> shift = home_shift(i, velocities()[i]);
    return row_start(parity, i, shift, cell[1], cell[2]) + shifted(cell[0], shift[0], cells[0]);
  }

  /// The reverse, at even steps.
  ADVECTA_INLINE Cell cell_of_entry(int i, Index entry) const {
    if (is_sparse()) return fluid.cells[entry % slot_stride].place;
    Cell cell = cell_at({static_cast<int>(pitch), cells[1], cells[2]}, entry % slot_stride);
    const Vector<int> shift = home_shift(i, velocities()[i]);
    for (int axis = 0; axis < 3; ++axis)
      cell[axis] = shifted(cell[axis], -shift[axis], cells[axis]);
    return cell;
  }
};

}  // namespace advecta::internal
