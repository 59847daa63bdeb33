// Compiled once for each instruction set, which ADVECTA_KERNEL_SIMD names.
//
// Only `kernel` is compiled for that set, with everything inlined into it. Flags for the whole file
// would let the linker pick an AVX-512 copy of some shared inline function for all callers.
#include "cpu/kernels.hpp"

#include "cpu/row_kernel.hpp"

namespace advecta::internal::cpu {
namespace {

constexpr Simd kernel_simd = Simd::ADVECTA_KERNEL_SIMD;

/// A flow may have the cumulant collision, and a scalar the short one for two rates.
template <class Definition, Drive drive, class Real, bool is_special = false>
#ifdef ADVECTA_KERNEL_TARGET
[[gnu::target(ADVECTA_KERNEL_TARGET)]]
#endif
[[gnu::flatten]] void
kernel(const Sweep<Real>& sweep, const Strip<Real>& strip) {
  if constexpr (is_special && Definition::kind == Kind::scalar) {
    update_rows_with_two_rates<typename Definition::Lattice, Real, vector_bytes(kernel_simd)>(
        sweep, strip);
  } else if constexpr (is_special) {
    update_rows_by_cumulants<Definition, Real, vector_bytes(kernel_simd)>(sweep, strip);
  } else {
    update_rows<Definition, drive, Real, vector_bytes(kernel_simd)>(sweep, strip);
  }
}

}  // namespace

template <Simd simd, class Real>
Kernel<Real> find_kernel(const Sweep<Real>& sweep) {
  static constexpr auto table = tabulate_models([]<class Definition>(Definition) {
    return std::array<Kernel<Real>, 4>{
        kernel<Definition, Drive::none, Real>,
        kernel<Definition, Drive::coupled, Real>,
        kernel<Definition, Drive::full, Real>,
        kernel < Definition,
        Drive::full,
        Real,
        has_cumulants<Definition> || Definition::kind == Kind::scalar > };
  });
  const bool is_special =
      sweep.flow.cumulants.hold || (sweep.collision.pairs.holds && sweep.drive == Drive::none);
  return table[sweep.model][is_special ? 3 : static_cast<int>(sweep.drive)];
}

template Kernel<float> find_kernel<kernel_simd>(const Sweep<float>&);
template Kernel<double> find_kernel<kernel_simd>(const Sweep<double>&);

}  // namespace advecta::internal::cpu
