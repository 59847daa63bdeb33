#include "bulk.cuh"

#include <cstring>
#include <limits>

#include "advecta/internal/kernel/collide.hpp"
#include "runtime.cuh"

namespace advecta::internal::cuda {

/// Each model has its descriptor at a fixed address, so that its numbers are operands of the
/// instructions. Chosen by an index at run time they would pass through registers, and spill.
template <class Model, class Real>
__constant__ Sweep<Real> resident_sweep;

template <class Lattice, int i, int axis>
constexpr int home = home_shift(i, Lattice::velocities[i])[axis];

/// Eight blocks on a multiprocessor leave a thread 64 registers.
template <class Real, bool driven>
constexpr int resident_blocks = std::is_same_v<Real, float> && !driven ? 8 : 1;

/// A thread takes a cell, and a warp consecutive cells of a row. Memory sets the pace, so one
/// kernel serves every drive.
template <class Model, bool driven, class Real>
__global__ void __launch_bounds__(block_threads, (resident_blocks<Real, driven>))
    bulk_kernel(int parity, int first_y, int end_y, int first_z) {
  using Lattice = typename Model::Lattice;
  using Update = Collider<Model, driven ? Drive::full : Drive::none, Real, Real>;
  const Sweep<Real>& sweep = resident_sweep<Model, Real>;
  const Layout& layout = sweep.layout;
  const auto x = static_cast<int>(blockIdx.x * blockDim.x + threadIdx.x);
  const auto y = static_cast<int>(first_y + blockIdx.y * blockDim.y + threadIdx.y);
  const auto z = static_cast<int>(first_z + blockIdx.z);
  if (x >= layout.cells[0] || y >= end_y) return;
  if (driven && sweep.region.is_solid({x, y, z})) return;

  // The home of the incoming population `index`, in the slot at offset `slot`. A block lies in one
  // plane, so only the 32-bit offset within the plane differs between its threads.
  const auto entry = [&](auto index, Index slot) {
    constexpr int i = decltype(index)::value;
    Real* plane = sweep.populations + slot +
                  shifted(z, home<Lattice, i, 2>, layout.cells[2]) * layout.plane_stride;
    const unsigned row = shifted(y, home<Lattice, i, 1>, layout.cells[1]);
    const unsigned column = shifted(x, home<Lattice, i, 0>, layout.cells[0]);
    const unsigned offset = row * static_cast<unsigned>(layout.pitch) + column;
    return plane + offset;
  };
  // A population goes where its opposite came from. Naming that entry by the next step's slot hides
  // this from the compiler, which would otherwise hold every address through the collision.
  Update::collide(
      sweep, Update::weights_of(sweep).data(), layout.cell_index({x, y, z}),
      [&](auto i) { return *entry(i, layout.link_offset[parity][i]); },
      [&](auto i, Real f) {
        *entry(std::integral_constant<int, opposite(decltype(i)::value)>{},
               layout.link_offset[1 - parity][i]) = f;
      });
}

namespace {

/// What a model's constant memory holds. A sweep is recognised by its content, so no solver can be
/// handed another's constants, and one that is still resident costs no copy.
template <class Real>
struct Residence {
  int ordinal = -1;
  std::array<unsigned char, sizeof(Sweep<Real>)> bytes{};
  bool operator==(const Residence&) const = default;
};

template <class Model, class Real>
void upload_model(int ordinal, const Sweep<Real>& sweep) {
  static Residence<Real> resident;
  Residence<Real> wanted{ordinal};
  std::memcpy(wanted.bytes.data(), &sweep, sizeof sweep);
  if (resident != wanted) {
    check(cudaMemcpyToSymbolAsync(resident_sweep<Model, Real>, &sweep, sizeof sweep, 0,
                                  cudaMemcpyHostToDevice),
          "uploading constants");
    resident = wanted;
  }
}

template <class Model, class Real>
void launch_model(const Sweep<Real>& sweep, int parity, Range rows, cudaStream_t stream) {
  // The widest block that wastes no warp on the end of a row.
  const Vector<int>& cells = sweep.layout.cells;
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
      launch(sweep.drive != Drive::none || sweep.region.solid != nullptr
                 ? bulk_kernel<Model, true, Real>
                 : bulk_kernel<Model, false, Real>,
             grid, block, stream, parity, static_cast<int>(y), static_cast<int>(ys.end),
             static_cast<int>(z));
    }
  }
}

template <class Real>
struct FunctionsOf {
  template <class Model>
  auto operator()(Model /*model*/) const {
    return std::pair(&upload_model<Model, Real>, &launch_model<Model, Real>);
  }
};

template <class Real>
const auto functions = tabulate_models(FunctionsOf<Real>{});

}  // namespace

std::mutex& constant_memory_mutex() {
  static std::mutex mutex;
  return mutex;
}

template <class Real>
void make_resident(int ordinal, const Sweep<Real>& sweep) {
  if (sweep.layout.plane_stride > std::numeric_limits<unsigned>::max()) {
    throw std::runtime_error("the CUDA back end takes at most 2^32 cells in an x-y plane");
  }
  functions<Real>[sweep.model].first(ordinal, sweep);
}

template <class Real>
void launch_bulk(const Sweep<Real>& sweep, int parity, Range rows, cudaStream_t stream) {
  functions<Real>[sweep.model].second(sweep, parity, rows, stream);
}

template void make_resident(int, const Sweep<float>&);
template void make_resident(int, const Sweep<double>&);
template void launch_bulk(const Sweep<float>&, int, Range, cudaStream_t);
template void launch_bulk(const Sweep<double>&, int, Range, cudaStream_t);

}  // namespace advecta::internal::cuda
