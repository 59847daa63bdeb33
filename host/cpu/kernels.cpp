// The kernels of the plain form, compiled once for each instruction set, which ADVECTA_KERNEL_SIMD
// names.
//
// Only the kernel is compiled for that set, with everything inlined into it. Flags for the whole
// file would let the linker pick an AVX-512 copy of some shared inline function for all callers.
#include "cpu/kernels.hpp"

#include "advecta/internal/kernel/collide.hpp"
#include "advecta/internal/kernel/collide_cumulants.hpp"
#include "advecta/internal/kernel/collide_two_rates.hpp"
#include "cpu/row_kernel.hpp"

namespace advecta::internal::cpu {
namespace {

constexpr Simd plain_simd = Simd::ADVECTA_KERNEL_SIMD;

template <KernelSpec spec, class Real>
#ifdef ADVECTA_KERNEL_TARGET
[[gnu::target(ADVECTA_KERNEL_TARGET)]]
#endif
[[gnu::flatten]] void
plain_kernel(const Sweep<Real>& sweep, const Strip<Real>& strip) {
  constexpr int bytes = vector_bytes(plain_simd);
  using Model = ModelOf<spec>;
  using Lattice = typename Model::Lattice;
  using T = typename Pack<Real, bytes>::Type;
  const Index first = strip.first.cell;
  if constexpr (spec.collision == Operator::two_rates) {
    const TwoRateCollider<Lattice::size, T, Real> update(sweep.collision->pairs);
    for_each_vector<Lattice, Real, bytes>(
        strip, [&](Index, Index, auto read, auto write) { update.collide(read, write); });
  } else if constexpr (spec.collision == Operator::cumulants) {
    for_each_vector<Lattice, Real, bytes>(strip, [&](Index, Index x, auto read, auto write) {
      CumulantCollider<Model, T, Real>::collide(sweep, first + x, read, write);
    });
  } else {
    using Update = Collider<Model, spec.drive, T, Real>;
    const auto weights = weight_vectors<Update, T>(sweep);
    const Vector<const Real*>& velocity = sweep.scalar.velocity_field;
    const bool has_velocity =
        Model::kind == Kind::scalar && spec.drive != Drive::none && velocity[0] != nullptr;
    for_each_vector<Lattice, Real, bytes>(strip, [&](Index, Index x, auto read, auto write) {
      if (has_velocity)
        unrolled<Lattice::dimensions>([&](auto a) { prefetch<bytes>(velocity[a] + first + x); });
      Update::collide(sweep, weights.data(), first + x, read, write);
    });
  }
}

template <class Real>
struct PlainKernels {
  template <KernelSpec spec>
  static Kernel<Real> kernel() {
    return plain_kernel<spec, Real>;
  }
};

constexpr KernelList plain_kernels = list_kernels(kernel_on_cpu, false);

}  // namespace

template <Simd simd, class Real>
Kernel<Real> find_plain_kernel(const KernelSpec& spec) {
  return find_in_list<plain_kernels, PlainKernels<Real>>(spec);
}

template Kernel<float> find_plain_kernel<plain_simd, float>(const KernelSpec&);
template Kernel<double> find_plain_kernel<plain_simd, double>(const KernelSpec&);

}  // namespace advecta::internal::cpu
