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

/// Where a cell's populations lie in a step, in dense storage.
template <class Lattice>
struct CellEntries {
  const Layout& layout;
  Cell cell;
  int parity;

  template <class Array, int i>
  ADVECTA_INLINE Array incoming(Array populations, std::integral_constant<int, i> /*index*/) const {
    return entry<i>(populations + layout.link_offset[parity][i]);
  }

  /// A population goes where its opposite came from. Naming that entry by the next step's slot
  /// hides this from the compiler, which would otherwise hold every address through the collision.
  template <class Array, int i>
  ADVECTA_INLINE Array collided(Array populations, std::integral_constant<int, i> /*index*/) const {
    return entry<opposite(i)>(populations + layout.link_offset[1 - parity][i]);
  }

  /// The home of the incoming population i in a slot. A block lies in one plane, so only the
  /// 32-bit offset within the plane differs between its threads.
  template <int i, class Array>
  ADVECTA_INLINE Array entry(Array slot) const {
    Array plane =
        slot + shifted(cell[2], home<Lattice, i, 2>, layout.cells[2]) * layout.plane_stride;
    const unsigned row = shifted(cell[1], home<Lattice, i, 1>, layout.cells[1]);
    const unsigned column = shifted(cell[0], home<Lattice, i, 0>, layout.cells[0]);
    const unsigned offset = row * static_cast<unsigned>(layout.pitch) + column;
    return plane + offset;
  }
};

/// The same in sparse storage.
template <class Lattice>
struct FluidEntries {
  const Layout& layout;
  Index number;
  FluidCell cell;  ///< at even steps, all its links count as closed

  template <class Array, int i>
  ADVECTA_INLINE Array incoming(Array populations, std::integral_constant<int, i> /*index*/) const {
    constexpr Vector<int> c = Lattice::velocities[i];
    return populations +
           (i == 0 ? number
                   : odd_entry(layout.numbering(), layout.slot_stride, cell, number, i, c));
  }

  template <class Array, int i>
  ADVECTA_INLINE Array collided(Array populations, std::integral_constant<int, i> /*index*/) const {
    return incoming(populations, std::integral_constant<int, opposite(i)>{});
  }
};

/// The cell of a thread in a kernel that serves both kinds of storage.
template <class Lattice>
struct ThreadCell {
  /// The arguments are those that `launch_on_rows` gives the kernel.
  __device__ ThreadCell(const Layout& layout, int parity, int first_y, int end_y, int first_z)
      : dense{layout, cell_of_thread(first_y, first_z), parity},
        sparse{layout, Index{first_y} + blockIdx.x * blockDim.x + threadIdx.x, {}},
        end(end_y) {
    if (layout.is_sparse() && parity == 1 && sparse.number < end)
      sparse.cell = layout.fluid.cells[sparse.number];
  }

  ADVECTA_INLINE bool is_fluid(const Region& region) const {
    if (dense.layout.is_sparse()) return sparse.number < end;
    return dense.cell[0] < dense.layout.cells[0] && dense.cell[1] < end &&
           !region.is_solid(dense.cell);
  }

  /// In the arrays with one value for each cell.
  ADVECTA_INLINE Index index() const {
    return dense.layout.is_sparse() ? sparse.number : dense.layout.cell_index(dense.cell);
  }

  template <class Array, class Population>
  ADVECTA_INLINE Array incoming(Array populations, Population i) const {
    return dense.layout.is_sparse() ? sparse.incoming(populations, i)
                                    : dense.incoming(populations, i);
  }

  template <class Array, class Population>
  ADVECTA_INLINE Array collided(Array populations, Population i) const {
    return dense.layout.is_sparse() ? sparse.collided(populations, i)
                                    : dense.collided(populations, i);
  }

  CellEntries<Lattice> dense;
  FluidEntries<Lattice> sparse;
  int end;
};

/// Queues `kernel(step, first_y, end_y, first_z, more...)` for whole layers of rows. In sparse
/// storage, `first_y` and `end_y` are numbers of cells.
template <class Kernel, class... More>
void launch_on_rows(Kernel kernel, const Layout& layout, Step step, Range rows, cudaStream_t stream,
                    const More&... more) {
  if (layout.is_sparse()) {
    const Range numbers{layout.fluid.row_starts[rows.first], layout.fluid.row_starts[rows.end]};
    if (numbers.size() == 0) return;
    launch(kernel, dim3(blocks_for(numbers.size(), block_threads)), dim3(block_threads), stream,
           step, static_cast<int>(numbers.first), static_cast<int>(numbers.end), 0, more...);
    return;
  }
  if (layout.plane_stride > std::numeric_limits<unsigned>::max()) {
    throw std::runtime_error("the CUDA back end takes at most 2^32 cells in an x-y plane");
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
      launch(kernel, grid, block, stream, step, static_cast<int>(y), static_cast<int>(ys.end),
             static_cast<int>(z), more...);
    }
  }
}

}  // namespace advecta::internal::cuda
