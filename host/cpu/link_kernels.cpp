// The kernels of the link form. Like kernels.cpp, this is compiled once for each instruction set.
#include "advecta/internal/kernel/collide_on_links.hpp"
#include "advecta/internal/kernel/keep_still.hpp"
#include "cpu/row_kernel.hpp"

namespace advecta::internal::cpu {
namespace {

constexpr Simd link_simd = Simd::ADVECTA_KERNEL_SIMD;

/// In dense storage, the backward links are the forward ones of cells that have just been read.
template <KernelSpec spec, int bytes, class Real>
inline void prefetch_medium(const MediumView<Real>& medium, const MediumPlace& place,
                            bool is_sparse) {
  using Lattice = typename ModelOf<spec>::Lattice;
  const auto ask_for_links = [&](int first) {
    const Real* cell = medium.next.values + place.in_next;
    unrolled<Lattice::size / 2>([&](auto pair) {
      prefetch<bytes>(cell + medium.next.to_flux[2 * pair + first]);
      if constexpr (pair < Lattice::dimensions)
        prefetch<bytes>(cell + medium.next.to_extra[2 * pair + first]);
    });
  };
  if constexpr (spec.weighting != Weighting::flow) {
    ask_for_links(1);
    if (is_sparse) ask_for_links(2);
  }
  if constexpr (spec.collision == Operator::cell_rates || spec.collision == Operator::settling) {
    prefetch<bytes>(medium.capacity + place.cell);
    prefetch<bytes>(medium.even_kept + place.cell);
    unrolled<Lattice::dimensions>(
        [&](auto axis) { prefetch<bytes>(medium.odd_kept[axis] + place.cell); });
  }
}

/// Whether each cell of a vector has one value in all its populations. Without a source, a step
/// would write that value back. So the parts of a field that no front has reached cost little.
template <int size, class Real, class Read>
inline bool is_level(Read read) {
  using Bits = WordsOf<Real, decltype(read(Population<0>{}))>;
  const auto bits_of = [&](auto i) { return std::bit_cast<Bits>(read(i)); };
  Bits differences{};
  unrolled<size>([&](auto i) { differences |= bits_of(i) ^ bits_of(Population<0>{}); });
  return !has_bits(differences);
}

template <KernelSpec spec, class Real>
#ifdef ADVECTA_KERNEL_TARGET
[[gnu::target(ADVECTA_KERNEL_TARGET)]]
#endif
[[gnu::flatten]] void
link_kernel(const Sweep<Real>& sweep, const Strip<Real>& given) {
  constexpr int bytes = vector_bytes(link_simd);
  using Lattice = typename ModelOf<spec>::Lattice;
  using T = typename Pack<Real, bytes>::Type;
  using Relax = typename MomentsOnLinks<ModelOf<spec>, T, Real>::Relax;
  std::array<T, spec.collision == Operator::moments ? Relax::weight_count : 1> relaxation{};
  if constexpr (spec.collision == Operator::moments) relaxation = weight_vectors<Relax, T>(sweep);
  // No store can reach a copy, so its addresses are worked out once.
  const Strip<Real> strip = given;
  const MediumView<Real> medium = sweep.form.medium;
  const auto flow = spec.weighting == Weighting::flow ? strip.flow->slots : strip.slots;
  const bool is_sparse = sweep.layout.is_sparse();
  const bool may_rest = spec.collision != Operator::settling && sweep.kernel.drive == Drive::none;

  for_each_vector<Lattice, Real, bytes>(strip, [&](Index row, Index x, auto read, auto write) {
    if (may_rest && is_level<Lattice::size, Real>(read)) return;
    const MediumPlace place = strip.place_of(medium, row, x);
    prefetch_medium<spec, bytes>(medium, place, is_sparse);
    const auto before = [&](int i) {
      return load<T>(strip.arrived + i * strip.rows * strip.pitch + x);
    };
    const auto after = [&](int i) {
      return load<T>(address(flow[opposite(i)] + x, bytes / sizeof(Real)));
    };
    collide_on_links<ModelOf<spec>, spec.weighting, spec.collision, T>(
        sweep, medium, relaxation.data(), place, before, after, read, write);
  });
}

struct Point {
  static constexpr int size = 1;
  static constexpr std::array<Vector<int>, 1> velocities{};
};

template <class Real>
#ifdef ADVECTA_KERNEL_TARGET
[[gnu::target(ADVECTA_KERNEL_TARGET)]]
#endif
[[gnu::flatten]] void
still_kernel(const Sweep<Real>& sweep, const Strip<Real>& strip) {
  for_each_vector<Point, Real, vector_bytes(link_simd)>(
      strip, [&](Index, Index x, auto read, auto write) {
        write(Population<0>{}, keep_still(sweep, strip.first.cell + x, read(Population<0>{})));
      });
}

template <class Real>
struct LinkKernels {
  template <KernelSpec spec>
  static Kernel<Real> kernel() {
    return link_kernel<spec, Real>;
  }
};

constexpr KernelList link_kernels = list_kernels(kernel_on_cpu, true);

}  // namespace

template <Simd simd, class Real>
Kernel<Real> find_link_kernel(const KernelSpec& spec) {
  if (spec.weighting == Weighting::still) return still_kernel<Real>;
  return find_in_list<link_kernels, LinkKernels<Real>>(spec);
}

template Kernel<float> find_link_kernel<link_simd, float>(const KernelSpec&);
template Kernel<double> find_link_kernel<link_simd, double>(const KernelSpec&);

}  // namespace advecta::internal::cpu
