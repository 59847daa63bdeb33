// The fused collide-and-stream kernels of the link form.

#include "advecta/internal/kernel/collide_in_materials.hpp"
#include "bulk.cuh"
#include "cell_links.cuh"
#include "cell_threads.cuh"

namespace advecta::internal::cuda {

template <class Model, Weighting weighting, class Real, bool in_materials>
__global__ void __launch_bounds__(block_threads, 1)
    link_kernel(Step step, int first_y, int end_y, int first_z, const Real* arrived,
                const __grid_constant__ Sweep<Real> sweep) {
  using Lattice = typename Model::Lattice;
  const Layout& layout = sweep.layout;
  const LinkForm<Real>& form = sweep.form;
  const ThreadCell<Lattice> entries(layout, step.parity, first_y, end_y, first_z);
  if (!entries.is_fluid(sweep.region)) return;

  const Index index = entries.index();
  const CellLinks<Real> links(sweep, index);
  if (step.rules_are_due) {
    links.apply_rules(step.parity);
    links.apply_exchanges(step.parity, weighting == Weighting::flow ? arrived + index : nullptr);
  }
  CellWeights<Real, Lattice::size> weights;
  if constexpr (weighting == Weighting::flow) {
    weights = flow_weights<Lattice, Real>(
        form, [&](auto i) { return arrived[i * layout.cell_values + index]; },
        [&](auto i) { return *entries.collided(form.flow, i); });
  } else {
    const auto offset = [&](const StoredWeights<Real>& in) {
      return layout.is_sparse() ? index : in.offset(layout, entries.dense.cell);
    };
    weights = stored_weights<Lattice, Real>(form, offset(form.arriving), offset(form.leaving));
  }
  const auto read = [&](auto i) { return *entries.incoming(sweep.populations, i); };
  const auto write = [&](auto i, Real h) { *entries.collided(sweep.populations, i) = h; };
  if constexpr (in_materials) {
    collide_in_materials<Lattice, weighting == Weighting::flow>(sweep, index, weights, read, write);
  } else {
    using Update = LinkCollider<Model, Real, Real>;
    Update::collide(sweep, Update::weights_of(sweep).data(), index, weights, read, write);
  }
  links.save_donors(step.parity);
}

namespace {

/// For stored weights and for those of a flow, without materials and with them.
template <class Real>
struct LinkKernelsOf {
  template <class Model>
  auto operator()(Model /*model*/) const {
    std::array<std::array<void (*)(Step, int, int, int, const Real*, Sweep<Real>), 2>, 2> kernels{};
    if constexpr (Model::kind == Kind::scalar)
      kernels[0] = {link_kernel<Model, Weighting::stored, Real, false>,
                    link_kernel<Model, Weighting::stored, Real, true>};
    if constexpr (shares_a_flows_lattice<Model>)
      kernels[1] = {link_kernel<Model, Weighting::flow, Real, false>,
                    link_kernel<Model, Weighting::flow, Real, true>};
    return kernels;
  }
};

}  // namespace

template <class Real>
void launch_on_links(const Sweep<Real>& sweep, const Real* arrived, Step step, Range rows,
                     cudaStream_t stream) {
  static const auto kernels = tabulate_models(LinkKernelsOf<Real>{});
  launch_on_rows(kernels[sweep.model][sweep.form.weighting == Weighting::flow ? 1 : 0]
                        [sweep.form.materials.capacity != nullptr ? 1 : 0],
                 sweep.layout, step, rows, stream, arrived, sweep);
}

template void launch_on_links(const Sweep<float>&, const float*, Step, Range, cudaStream_t);
template void launch_on_links(const Sweep<double>&, const double*, Step, Range, cudaStream_t);

}  // namespace advecta::internal::cuda
