#include "bulk.cuh"

#include "advecta/internal/kernel/collide.hpp"
#include "advecta/internal/kernel/collide_cumulants.hpp"
#include "cell_links.cuh"
#include "cell_threads.cuh"

namespace advecta::internal::cuda {

__constant__ std::array<TableSlot, table_slots> bulk_tables;

TableSlot* bulk_tables_on_gpu() {
  return address_on_gpu(bulk_tables);
}

/// Eight blocks on a multiprocessor leave a thread 64 registers.
template <class Real, bool driven>
constexpr int resident_blocks = std::is_same_v<Real, float> && !driven ? 8 : 1;

template <class Model, bool driven, class Real, bool by_cumulants, bool is_sparse>
__global__ void __launch_bounds__(block_threads, (resident_blocks<Real, driven>))
    bulk_kernel(const __grid_constant__ Launch<Real> launch,
                const __grid_constant__ Sweep<Real> sweep) {
  const Step step = launch.step;
  using Lattice = typename Model::Lattice;
  using Update = Collider<Model, driven ? Drive::full : Drive::none, Real, Real>;
  const Layout& layout = sweep.layout;
  const ThreadCell<Lattice, Real, is_sparse> cell(sweep, launch);
  if (!cell.exists) return;
  const Index index = cell.index;
  CellLinks<Real> links(sweep, index);
  if (driven && cell.is_solid()) return;
  links.find();
  if (step.rules_are_due) links.apply_rules(step.parity);

  const auto entries = cell.entries();
  const auto f = load_all(entries);
  const auto read = [&](auto i) { return f[i]; };
  const auto write = [&](auto i, Real value) { entries.collided(i) = value; };
  if (driven && Model::kind == Kind::flow && sweep.flow.arrived != nullptr)
    unrolled<Lattice::size>(
        [&](auto i) { sweep.flow.arrived[i * layout.cell_values + index] = f[i]; });
  if constexpr (by_cumulants) {
    CumulantCollider<Model, Real, Real>::collide(sweep, index, read, write);
  } else {
    Update::collide(sweep, bulk_tables[step.table].as<Real>(), index, read, write);
  }
  links.save_donors(step.parity);
}

namespace {

template <class Real, bool is_sparse>
struct BulkKernels {
  template <KernelSpec spec>
  static auto kernel() {
    constexpr bool sparse =
        is_sparse && ModelOf<spec>::Lattice::size != 13;  // D2Q13 takes no walls
    return &bulk_kernel < ModelOf<spec>, sparse || spec.drive == Drive::full, Real,
           spec.collision == Operator::cumulants, sparse > ;
  }
};

constexpr KernelList bulk_kernels = list_kernels(kernel_on_gpu<float>, false);

}  // namespace

template <class Real>
void launch_bulk(const Sweep<Real>& sweep, Step step, Range rows, cudaStream_t stream) {
  const KernelSpec spec = kernel_for(sweep);
  launch_on_rows(sweep.layout.is_sparse()
                     ? find_in_list<bulk_kernels, BulkKernels<Real, true>>(spec)
                     : find_in_list<bulk_kernels, BulkKernels<Real, false>>(spec),
                 sweep, step, rows, stream);
}

template void launch_bulk(const Sweep<float>&, Step, Range, cudaStream_t);
template void launch_bulk(const Sweep<double>&, Step, Range, cudaStream_t);

}  // namespace advecta::internal::cuda
