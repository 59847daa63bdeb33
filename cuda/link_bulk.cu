// The fused collide-and-stream kernels of the link form.
#include "advecta/internal/kernel/collide_on_links.hpp"
#include "advecta/internal/kernel/keep_still.hpp"
#include "bulk.cuh"
#include "cell_links.cuh"
#include "cell_threads.cuh"

namespace advecta::internal::cuda {

__constant__ std::array<TableSlot, table_slots> link_tables;

TableSlot* link_tables_on_gpu() {
  return address_on_gpu(link_tables);
}

template <class Model, Weighting weighting, class Real, Operator collision, bool is_sparse>
__global__ void __launch_bounds__(block_threads, 1)
    link_kernel(const __grid_constant__ Launch<Real> launch,
                const __grid_constant__ Sweep<Real> sweep, const Real* arrived) {
  const Step step = launch.step;
  const Layout& layout = sweep.layout;
  const MediumView<Real>& medium = sweep.form.medium;
  using Lattice = typename Model::Lattice;
  const ThreadCell<Lattice, Real, is_sparse> cell(sweep, launch);
  if (!cell.exists) return;
  const Index index = cell.index;
  CellLinks<Real> links(sweep, index);
  if (cell.is_solid()) return;
  links.find();
  const MediumPlace place{index, cell.offset(medium.last), cell.offset(medium.next)};
  if (step.rules_are_due) {
    links.apply_rules(step.parity);
    links.template apply_exchanges<weighting == Weighting::flow>(step.parity, place,
                                                                 arrived + index);
  }
  const auto entries = cell.entries();
  const auto arriving = load_all(entries);
  collide_on_links<Model, weighting, collision, Real>(
      sweep, medium, link_tables[step.table].as<Real>(), place,
      [&](auto i) { return arrived[i * layout.cell_values + index]; },
      [&](auto i) { return entries.collided_of(medium.flow, i); },
      [&](auto i) { return arriving[i]; }, [&](auto i, Real h) { entries.collided(i) = h; });
  links.save_donors(step.parity);
}

template <class Real>
struct KeepCell {
  Sweep<Real> sweep;
  Index first;

  __device__ void operator()(Index n) const {
    const Index cell = first + n;
    if (sweep.form.medium.capacity[cell] == 0) return;  // there is no such cell
    sweep.populations[cell] = keep_still(sweep, cell, sweep.populations[cell]);
  }
};

namespace {

template <class Real, bool is_sparse>
struct LinkKernels {
  template <KernelSpec spec>
  static auto kernel() {
    return &link_kernel<ModelOf<spec>, spec.weighting, Real, spec.collision, is_sparse>;
  }
};

template <class Real>
constexpr KernelList link_kernels = list_kernels(kernel_on_gpu<Real>, true);

}  // namespace

template <class Real>
void launch_on_links(const Sweep<Real>& sweep, const Real* arrived, Step step, Range rows,
                     cudaStream_t stream) {
  if (sweep.kernel.weighting == Weighting::still) {
    const Range cells = sweep.layout.cells_of_rows(rows);
    return for_each_index(cells.size(), KeepCell<Real>{sweep, cells.first}, stream);
  }
  const KernelSpec spec = kernel_for(sweep);
  launch_on_rows(sweep.layout.is_sparse()
                     ? find_in_list<link_kernels<Real>, LinkKernels<Real, true>>(spec)
                     : find_in_list<link_kernels<Real>, LinkKernels<Real, false>>(spec),
                 sweep, step, rows, stream, arrived);
}

template void launch_on_links(const Sweep<float>&, const float*, Step, Range, cudaStream_t);
template void launch_on_links(const Sweep<double>&, const double*, Step, Range, cudaStream_t);

}  // namespace advecta::internal::cuda
