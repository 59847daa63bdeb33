// The collision of a scalar in the link form, shared by the CPU and the GPU.
#pragma once

#include "advecta/internal/kernel/collide.hpp"
#include "advecta/internal/kernel/link_caps.hpp"
#include "advecta/internal/kernel/link_weights.hpp"

namespace advecta::internal {

/// Returns n, as `LinkCollider` defines it.
template <class T, int size, class Real, class Read>
ADVECTA_INLINE auto departure(const CellWeights<T, size>& w, Real scale, const T& rest, Read& read,
                              Uncapped<T>& result) {
  std::array<T, size> n;
  const T origin = rest * scale;
  // Two sums of each kind halve the chain of additions that wait for one another.
  std::array<T, 2> first{};
  std::array<T, 2> second{};
  unrolled<size - 1>([&](auto index) {
    constexpr int i = decltype(index)::value + 1;
    const T d = read(std::integral_constant<int, i>{}) * scale - origin;
    n[i] = w.arriving[i] * d;
    first[i % 2] += n[i];
    second[i % 2] += n[i] * d;
  });
  n[0] = T{};
  const T sum = first[0] + first[1];
  result.mean = sum * w.volume;
  result.before = second[0] + second[1] - sum * result.mean;
  unrolled<size>([&](auto i) { n[i] -= w.arriving[i] * result.mean; });
  return n;
}

/// Returns r = g / P. Two opposite links share a division.
template <class T, std::size_t size>
ADVECTA_INLINE auto spread(const std::array<T, size>& g, const std::array<T, size>& leaving,
                           Uncapped<T>& result) {
  std::array<T, size> r;
  result.inverse_rest = 1 / leaving[0];
  result.least = result.most = r[0] = g[0] * result.inverse_rest;
  result.after = g[0] * r[0];
  unrolled<size / 2>([&](auto pair) {
    constexpr int i = 2 * decltype(pair)::value + 1;
    const T inverse = 1 / (leaving[i] * leaving[i + 1]);
    const T a = r[i] = g[i] * leaving[i + 1] * inverse;
    const T b = r[i + 1] = g[i + 1] * leaving[i] * inverse;
    result.least = lesser(result.least, lesser(a, b));
    result.most = greater(result.most, greater(a, b));
    result.after += g[i] * a + g[i + 1] * b;
  });
  return r;
}

/// With K = M⁻¹ (1 − S) M,
///
///     c = Σ F h / Σ F,    n = F (h − c),    g = K n,    h ← c + θ g / P.
///
/// Since Σ g = 0, the total is kept for any θ. It is one unless stability or the bounds need less.
/// All sums are of differences from h₀, so a uniform field stays uniform to the last bit.
template <class Model, class T, class Real>
class LinkCollider {
  using Relax = Collider<Model, Drive::none, T, Real>;
  static constexpr int size = Model::Lattice::size;
  using Values = std::array<T, size>;

 public:
  static constexpr int weight_count = Relax::weight_count;

  ADVECTA_INLINE static const Weights<Real>& weights_of(const Sweep<Real>& sweep) {
    return Relax::weights_of(sweep);
  }

  /// The arguments are those of `Collider::collide`, and the weights of the cell's links.
  template <class Read, class Write>
  ADVECTA_INLINE static void collide(const Sweep<Real>& sweep, const T* relaxation, Index cell,
                                     const CellWeights<T, size>& w, Read read, Write write) {
    const T rest = read(std::integral_constant<int, 0>{});
    Uncapped<T> uncapped;
    uncapped.most_theta = w.most_theta;
    const Values n = departure(w, sweep.form.scale, rest, read, uncapped);
    Values g;
    Relax::collide(
        sweep, relaxation, cell, [&](auto i) { return n[i]; },
        [&](auto i, const T& value) { g[i] = value; });
    const Values r = spread(g, w.leaving, uncapped);
    write_capped(sweep, cell, rest, w.volume, uncapped, r, write);
  }
};

}  // namespace advecta::internal
