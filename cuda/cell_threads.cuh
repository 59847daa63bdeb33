// What the kernels with a thread for each cell have in common.
#pragma once

#include <limits>

#include "advecta/internal/kernel/layout.hpp"
#include "bulk.cuh"
#include "runtime.cuh"

namespace advecta::internal::cuda {

template <class Lattice, int i, int axis>
constexpr int home = home_shift(i, Lattice::velocities[i])[axis];

/// A warp takes consecutive cells of a row.
__device__ inline Cell cell_of_thread(int first_y, int first_z) {
  return {static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x),
          static_cast<int>(first_y + blockIdx.y * blockDim.y + threadIdx.y),
          static_cast<int>(first_z + blockIdx.z)};
}

/// What a launch adds to its sweep. The host works out the slots, which spares each thread that.
template <class Real>
struct Launch {
  Step step;
  int first_y = 0;  ///< in sparse storage, this and the next are numbers of cells
  int end_y = 0;
  int first_z = 0;
  /// In dense storage, the slot of each population. One goes where its opposite came from; a
  /// second table hides this from the compiler, which would hold every address through the
  /// collision.
  std::array<View<Real>, max_populations> incoming{};
  std::array<View<Real>, max_populations> collided{};
};

/// Where a cell's populations lie in a step, in dense storage.
template <class Lattice, class Real>
struct CellEntries {
  const Layout& layout;
  const Launch<Real>& launch;
  Cell cell;

  template <int i>
  ADVECTA_INLINE Real incoming(Population<i> /*index*/) const {
    return launch.incoming[i][home_of<i>()];
  }

  template <int i>
  ADVECTA_INLINE Real& collided(Population<i> /*index*/) const {
    return launch.collided[i][home_of<opposite(i)>()];
  }

  /// The same among other populations that lie alike.
  template <int i>
  ADVECTA_INLINE Real collided_of(View<const Real> others, Population<i> /*index*/) const {
    return (others + layout.link_offset[1 - launch.step.parity][i])[home_of<opposite(i)>()];
  }

  /// Of the incoming population i, within a slot.
  template <int i>
  ADVECTA_INLINE unsigned home_of() const {
    const unsigned x = shifted(cell[0], home<Lattice, i, 0>, layout.cells[0]);
    const unsigned y = shifted(cell[1], home<Lattice, i, 1>, layout.cells[1]);
    const unsigned z = shifted(cell[2], home<Lattice, i, 2>, layout.cells[2]);
    return z * static_cast<unsigned>(layout.plane_stride) +
           y * static_cast<unsigned>(layout.pitch) + x;
  }
};

/// The same in sparse storage. This is `odd_entry` with no branch, so that the words of all
/// neighbours are on their way at once.
template <class Lattice, class Real>
struct FluidEntries {
  View<Real> populations;
  std::array<std::uint32_t, Lattice::size> entries;

  ADVECTA_INLINE void find(const Layout& layout, int parity, std::uint32_t number,
                           const FluidCell& cell) {
    const auto stride = static_cast<std::uint32_t>(layout.slot_stride);
    unrolled<Lattice::size>([&](auto i) { entries[i] = i * stride + number; });
    if (parity == 0) return;
    const unsigned row = layout.numbering().words_in_row();
    const unsigned plane = row * layout.cells[1];
    unrolled<Lattice::size - 1>([&](auto index) {
      constexpr int i = decltype(index)::value + 1;
      constexpr Vector<int> c = Lattice::velocities[i];
      const unsigned x = shifted(cell.place[0], -c[0], layout.cells[0]);
      const unsigned y = shifted(cell.place[1], -c[1], layout.cells[1]);
      const unsigned z = shifted(cell.place[2], -c[2], layout.cells[2]);
      const FluidWord word = layout.fluid.words[z * plane + y * row + x / FluidWord::cells];
      const auto behind = static_cast<std::uint32_t>(word.number_at(x % FluidWord::cells));
      entries[i] = (cell.closed & 1U << i) != 0 ? entries[i] : opposite(i) * stride + behind;
    });
  }

  template <int i>
  ADVECTA_INLINE Real incoming(Population<i> /*index*/) const {
    return populations[entries[i]];
  }

  template <int i>
  ADVECTA_INLINE Real& collided(Population<i> /*index*/) const {
    return populations[entries[opposite(i)]];
  }

  template <int i>
  ADVECTA_INLINE Real collided_of(View<const Real> others, Population<i> /*index*/) const {
    return others[entries[opposite(i)]];
  }
};

/// The cell of a thread. The storage is fixed at compile time, because a load behind a branch of
/// its own would have to wait for the one before.
template <class Lattice, class Real, bool is_sparse>
class ThreadCell {
 public:
  __device__ ThreadCell(const Sweep<Real>& sweep, const Launch<Real>& launch)
      : sweep_(sweep), launch_(launch), place_(cell_of_thread(launch.first_y, launch.first_z)) {
    const Layout& layout = sweep.layout;
    if constexpr (is_sparse) {
      index = launch.first_y + blockIdx.x * blockDim.x + threadIdx.x;
      exists = index < static_cast<unsigned>(launch.end_y);
      if (launch.step.parity == 1 && exists) stored_ = layout.fluid.cells[index];
    } else {
      index = static_cast<unsigned>(layout.row_of(place_[1], place_[2]) * layout.pitch + place_[0]);
      exists = place_[0] < layout.cells[0] && place_[1] < launch.end_y;
    }
  }

  ADVECTA_INLINE bool is_solid() const { return !is_sparse && sweep_.region.is_solid(place_); }

  ADVECTA_INLINE Index offset(const LinkArrays<Real>& links) const {
    return is_sparse ? index : place_[2] * links.plane_stride + place_[1] * links.pitch + place_[0];
  }

  ADVECTA_INLINE auto entries() const {
    if constexpr (is_sparse) {
      FluidEntries<Lattice, Real> found{sweep_.populations};
      found.find(sweep_.layout, launch_.step.parity, index, stored_);
      return found;
    } else {
      return CellEntries<Lattice, Real>{sweep_.layout, launch_, place_};
    }
  }

  bool exists;     ///< some threads lie beyond the last cell
  unsigned index;  ///< in the arrays with one value for each cell

 private:
  const Sweep<Real>& sweep_;
  const Launch<Real>& launch_;
  Cell place_;
  FluidCell stored_;
};

/// Loads all the populations of a cell before any is used.
template <class Lattice, class Real, template <class, class> class Entries>
ADVECTA_INLINE std::array<Real, Lattice::size> load_all(const Entries<Lattice, Real>& entries) {
  std::array<Real, Lattice::size> values;
  unrolled<Lattice::size>([&](auto i) { values[i] = entries.incoming(i); });
  return values;
}

/// Queues `kernel(launch, sweep, more...)` for whole layers of rows.
template <class Kernel, class Real, class... More>
void launch_on_rows(Kernel kernel, const Sweep<Real>& sweep, Step step, Range rows,
                    cudaStream_t stream, const More&... more) {
  const Layout& layout = sweep.layout;
  Launch<Real> part{step};
  if (layout.is_sparse()) {
    const Range numbers = layout.cells_of_rows(rows);
    if (numbers.size() == 0) return;
    part.first_y = static_cast<int>(numbers.first);
    part.end_y = static_cast<int>(numbers.end);
    launch(kernel, dim3(blocks_for(numbers.size(), block_threads)), dim3(block_threads), stream,
           part, sweep, more...);
    return;
  }
  if (layout.slot_stride > std::numeric_limits<unsigned>::max())
    throw std::runtime_error("a GPU takes at most 2^32 cells; use several ranks");
  for (int i = 0; i < layout.size; ++i) {
    part.incoming[i] = sweep.populations + layout.link_offset[step.parity][i];
    part.collided[i] = sweep.populations + layout.link_offset[1 - step.parity][i];
  }
  // The widest block that wastes no warp on the end of a row.
  const Vector<int>& cells = layout.cells;
  constexpr unsigned warp = 32;
  unsigned width = block_threads;
  while (blocks_for(cells[0], warp) * warp % width != 0) width /= 2;
  const dim3 block(width, block_threads / width);

  const bool flat = cells[2] == 1;
  const Range ys = flat ? rows : Range{0, cells[1]};
  const Range zs = flat ? Range{0, 1} : Range{rows.first / cells[1], rows.end / cells[1]};
  constexpr Index most_blocks = 65535;  // along y and z
  for (Index z = zs.first; z < zs.end; z += most_blocks) {
    for (Index y = ys.first; y < ys.end; y += most_blocks * block.y) {
      const dim3 grid(blocks_for(cells[0], block.x),
                      blocks_for(std::min(ys.end - y, most_blocks * block.y), block.y),
                      blocks_for(std::min(zs.end - z, most_blocks), 1));
      part.first_y = static_cast<int>(y);
      part.end_y = static_cast<int>(ys.end);
      part.first_z = static_cast<int>(z);
      launch(kernel, grid, block, stream, part, sweep, more...);
    }
  }
}

}  // namespace advecta::internal::cuda
