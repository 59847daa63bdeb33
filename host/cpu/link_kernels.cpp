// The kernels of the link form. Like kernels.cpp, this is compiled once for each instruction set.
#include "cpu/kernels.hpp"
#include "cpu/link_row_kernel.hpp"

namespace advecta::internal::cpu {
namespace {

constexpr Simd link_simd = Simd::ADVECTA_KERNEL_SIMD;

template <class Definition, Weighting weighting, bool in_pairs, class Real>
#ifdef ADVECTA_KERNEL_TARGET
[[gnu::target(ADVECTA_KERNEL_TARGET)]]
#endif
[[gnu::flatten]] void
link_kernel(const Sweep<Real>& sweep, const Strip<Real>& strip) {
  constexpr int bytes = vector_bytes(link_simd);
  if constexpr (in_pairs) {
    update_rows_in_pairs<typename Definition::Lattice, weighting, Real, bytes>(sweep, strip);
  } else {
    update_rows_on_links<Definition, weighting, Real, bytes>(sweep, strip);
  }
}

}  // namespace

template <Simd simd, class Real>
Kernel<Real> find_link_kernel(const Sweep<Real>& sweep) {
  static constexpr auto table = tabulate_models([]<class Definition>(Definition) {
    std::array<std::array<Kernel<Real>, 2>, 2> kernels{};
    if constexpr (Definition::kind == Kind::scalar)
      kernels[0] = {link_kernel<Definition, Weighting::stored, false, Real>,
                    link_kernel<Definition, Weighting::stored, true, Real>};
    if constexpr (shares_a_flows_lattice<Definition>)
      kernels[1] = {link_kernel<Definition, Weighting::flow, false, Real>,
                    link_kernel<Definition, Weighting::flow, true, Real>};
    return kernels;
  });
  const LinkForm<Real>& form = sweep.form;
  const bool in_pairs =
      form.rates.hold && form.eddy == 0 && form.arriving.values == form.leaving.values;
  return table[sweep.model][form.weighting == Weighting::flow ? 1 : 0][in_pairs ? 1 : 0];
}

template Kernel<float> find_link_kernel<link_simd>(const Sweep<float>&);
template Kernel<double> find_link_kernel<link_simd>(const Sweep<double>&);

}  // namespace advecta::internal::cpu
