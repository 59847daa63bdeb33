// The fused collide-and-stream kernels of the link form.
#include "advecta/internal/kernel/collide_on_links.hpp"
#include "bulk.cuh"
#include "cell_links.cuh"
#include "cell_threads.cuh"

namespace advecta::internal::cuda {

template <class Model, Weighting weighting, class Real, Operator collision>
__global__ void __launch_bounds__(block_threads, 1)
    link_kernel(Step step, int first_y, int end_y, int first_z, const Real* arrived,
                const __grid_constant__ Sweep<Real> sweep) {
  const Layout& layout = sweep.layout;
  const MediumView<Real>& medium = sweep.form.medium;
  const ThreadCell<typename Model::Lattice> entries(layout, step.parity, first_y, end_y, first_z);
  if (!entries.is_fluid(sweep.region)) return;
  const Index index = entries.index();
  const auto offset = [&](const LinkArrays<Real>& in) {
    return layout.is_sparse() ? index : in.offset(layout, entries.dense.cell);
  };
  const MediumPlace place{index, offset(medium.last), offset(medium.next)};
  const CellLinks<Real> links(sweep, index);
  if (step.rules_are_due) {
    links.apply_rules(step.parity);
    links.template apply_exchanges<weighting == Weighting::flow>(step.parity, place,
                                                                 arrived + index);
  }
  collide_on_links<Model, weighting, collision, Real>(
      sweep, medium, sweep.collision.uniform.data(), place,
      [&](auto i) { return arrived[i * layout.cell_values + index]; },
      [&](auto i) { return *entries.collided(medium.flow, i); },
      [&](auto i) { return *entries.incoming(sweep.populations, i); },
      [&](auto i, Real h) { *entries.collided(sweep.populations, i) = h; });
  links.save_donors(step.parity);
}

namespace {

template <class Real>
struct LinkKernels {
  template <KernelSpec spec>
  static auto kernel() {
    return &link_kernel<ModelOf<spec>, spec.weighting, Real, spec.collision>;
  }
};

constexpr KernelList link_kernels = list_kernels(kernel_on_gpu, true);

}  // namespace

template <class Real>
void launch_on_links(const Sweep<Real>& sweep, const Real* arrived, Step step, Range rows,
                     cudaStream_t stream) {
  launch_on_rows(find_in_list<link_kernels, LinkKernels<Real>>(kernel_on_gpu(sweep.kernel)),
                 sweep.layout, step, rows, stream, arrived, sweep);
}

template void launch_on_links(const Sweep<float>&, const float*, Step, Range, cudaStream_t);
template void launch_on_links(const Sweep<double>&, const double*, Step, Range, cudaStream_t);

}  // namespace advecta::internal::cuda
