#include "bulk.cuh"

#include "advecta/internal/kernel/collide.hpp"
#include "advecta/internal/kernel/collide_cumulants.hpp"
#include "cell_links.cuh"
#include "cell_threads.cuh"

namespace advecta::internal::cuda {

/// Eight blocks on a multiprocessor leave a thread 64 registers.
template <class Real, bool driven>
constexpr int resident_blocks = std::is_same_v<Real, float> && !driven ? 8 : 1;

template <class Model, bool driven, class Real, bool by_cumulants>
__global__ void __launch_bounds__(block_threads, (resident_blocks<Real, driven>))
    bulk_kernel(Step step, int first_y, int end_y, int first_z,
                const __grid_constant__ Sweep<Real> sweep) {
  using Lattice = typename Model::Lattice;
  using Update = Collider<Model, driven ? Drive::full : Drive::none, Real, Real>;
  const Layout& layout = sweep.layout;
  const ThreadCell<Lattice> cell(layout, step.parity, first_y, end_y, first_z);
  const Cell& place = cell.dense.cell;
  if (driven ? !cell.is_fluid(sweep.region) : place[0] >= layout.cells[0] || place[1] >= end_y)
    return;

  const Index index =
      driven ? cell.index() : layout.row_of(place[1], place[2]) * layout.pitch + place[0];
  const CellLinks<Real> links(sweep, index);
  if (step.rules_are_due) links.apply_rules(step.parity);
  const auto read = [&](auto i) {
    const Real f =
        driven ? *cell.incoming(sweep.populations, i) : *cell.dense.incoming(sweep.populations, i);
    if constexpr (driven && Model::kind == Kind::flow) {
      if (sweep.flow.arrived != nullptr) sweep.flow.arrived[i * layout.cell_values + index] = f;
    }
    return f;
  };
  const auto write = [&](auto i, Real f) {
    *(driven ? cell.collided(sweep.populations, i) : cell.dense.collided(sweep.populations, i)) = f;
  };
  if constexpr (by_cumulants) {
    CumulantCollider<Model, Real, Real>::collide(sweep, index, read, write);
  } else {
    Update::collide(sweep, Update::weights_of(sweep).data(), index, read, write);
  }
  links.save_donors(step.parity);
}

namespace {

template <class Real>
struct BulkKernels {
  template <KernelSpec spec>
  static auto kernel() {
    return &bulk_kernel<ModelOf<spec>, spec.drive == Drive::full, Real,
                        spec.collision == Operator::cumulants>;
  }
};

constexpr KernelList bulk_kernels = list_kernels(kernel_on_gpu, false);

}  // namespace

template <class Real>
void launch_bulk(const Sweep<Real>& sweep, Step step, Range rows, cudaStream_t stream) {
  KernelSpec spec = sweep.kernel;
  if (sweep.region.solid != nullptr || sweep.flow.arrived != nullptr) spec.drive = Drive::full;
  launch_on_rows(find_in_list<bulk_kernels, BulkKernels<Real>>(kernel_on_gpu(spec)), sweep.layout,
                 step, rows, stream, sweep);
}

template void launch_bulk(const Sweep<float>&, Step, Range, cudaStream_t);
template void launch_bulk(const Sweep<double>&, Step, Range, cudaStream_t);

}  // namespace advecta::internal::cuda
