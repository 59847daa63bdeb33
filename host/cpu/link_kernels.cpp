// The kernels of the link form. Like kernels.cpp, this is compiled once for each instruction set.
#include "cpu/kernels.hpp"
#include "cpu/link_row_kernel.hpp"

namespace advecta::internal::cpu {
namespace {

constexpr Simd link_simd = Simd::ADVECTA_KERNEL_SIMD;

enum Rates { any_rates, two_rates, two_rates_in_a_pulse, rates_of_materials };

template <class Definition, Weighting weighting, Rates rates, class Real>
#ifdef ADVECTA_KERNEL_TARGET
[[gnu::target(ADVECTA_KERNEL_TARGET)]]
#endif
[[gnu::flatten]] void
link_kernel(const Sweep<Real>& sweep, const Strip<Real>& strip) {
  constexpr int bytes = vector_bytes(link_simd);
  if constexpr (rates == two_rates || rates == two_rates_in_a_pulse) {
    update_rows_in_pairs<typename Definition::Lattice, weighting, rates == two_rates_in_a_pulse,
                         Real, bytes>(sweep, strip);
  } else {
    update_rows_on_links<Definition, weighting, rates == rates_of_materials, Real, bytes>(sweep,
                                                                                          strip);
  }
}

template <class Definition, Weighting weighting, class Real>
constexpr std::array<Kernel<Real>, 4> link_kernels{
    link_kernel<Definition, weighting, any_rates, Real>,
    link_kernel<Definition, weighting, two_rates, Real>,
    link_kernel<Definition, weighting,
                weighting == Weighting::flow ? two_rates : two_rates_in_a_pulse, Real>,
    link_kernel<Definition, weighting, rates_of_materials, Real>};

}  // namespace

template <Simd simd, class Real>
Kernel<Real> find_link_kernel(const Sweep<Real>& sweep) {
  static constexpr auto table = tabulate_models([]<class Definition>(Definition) {
    std::array<std::array<Kernel<Real>, 4>, 2> kernels{};
    if constexpr (Definition::kind == Kind::scalar)
      kernels[0] = link_kernels<Definition, Weighting::stored, Real>;
    if constexpr (shares_a_flows_lattice<Definition>)
      kernels[1] = link_kernels<Definition, Weighting::flow, Real>;
    return kernels;
  });
  const LinkForm<Real>& form = sweep.form;
  Rates rates = any_rates;
  if (form.rates.hold && form.eddy == 0 && form.arriving.values == form.leaving.values)
    rates = form.arriving.flux_gain == 1 && form.leaving.flux_gain == 1 ? two_rates
                                                                        : two_rates_in_a_pulse;
  if (form.materials.capacity != nullptr) rates = rates_of_materials;
  return table[sweep.model][form.weighting == Weighting::flow ? 1 : 0][rates];
}

template Kernel<float> find_link_kernel<link_simd>(const Sweep<float>&);
template Kernel<double> find_link_kernel<link_simd>(const Sweep<double>&);

}  // namespace advecta::internal::cpu
