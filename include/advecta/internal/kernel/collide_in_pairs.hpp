// The collision of collide_on_links.hpp for a scheme with two rates, which is what `auto` takes at
// walls and fronts. It needs no moments, only each link and its opposite, so a CPU can do the work
// in its few registers.
#pragma once

#include "advecta/internal/kernel/link_caps.hpp"

namespace advecta::internal {

/// F and P of a forward link, and of its opposite.
template <class T>
struct PairWeights {
  std::array<T, 2> arriving;
  std::array<T, 2> leaving;
};

template <class T>
struct RestWeights {
  T arriving;
  T leaving;
  T volume;  ///< 1 / capacity
};

/// Of the pair that starts with population i, if the weights do not change. What arrives along a
/// link and what leaves along it then differ only in the sign of the flux.
template <class Lattice, int i, class T, class Real>
ADVECTA_INLINE PairWeights<T> steady_pair(const StoredWeights<Real>& weights, Index here) {
  constexpr Vector<int> c = Lattice::velocities[i];
  const Real* cell = weights.values + here;
  const T ahead = load<T>(cell + weights.to_flux[i]);
  const T behind = load<T>(cell + weights.to_flux[i + 1]);
  T even_ahead = weights.curvature[i] * ahead * ahead + weights.even[i];
  T even_behind = weights.curvature[i] * behind * behind + weights.even[i];
  if constexpr (dot(c, c) == 1) {
    const T lift = load<T>(cell + weights.to_lift[0]);
    even_ahead += lift + load<T>(cell + weights.to_lift[i]);
    even_behind += lift + load<T>(cell + weights.to_lift[i + 1]);
  }
  return {{even_behind + behind, even_ahead - ahead}, {even_ahead + ahead, even_behind - behind}};
}

/// The same, if the weights of the two steps differ only by their gains.
template <class Lattice, int i, class T, class Real>
ADVECTA_INLINE PairWeights<T> pulsing_pair(const StoredWeights<Real>& last,
                                           const StoredWeights<Real>& next, Index here) {
  constexpr Vector<int> c = Lattice::velocities[i];
  const Real* cell = next.values + here;
  const auto link = [&](int k) {
    const T v = load<T>(cell + next.to_flux[k]);
    T lifts{};
    if constexpr (dot(c, c) == 1)
      lifts = load<T>(cell + next.to_lift[0]) + load<T>(cell + next.to_lift[k]);
    return [v, lifts](const StoredWeights<Real>& in, Real sign) -> T {
      const T weight = (in.curvature[i] * v + sign * in.flux_gain) * v + in.even[i];
      constexpr Vector<int> along = Lattice::velocities[i];
      return dot(along, along) == 1 ? weight + in.lift_gain * lifts : weight;
    };
  };
  const auto ahead = link(i);
  const auto behind = link(i + 1);
  return {{behind(last, 1), ahead(last, -1)}, {ahead(next, 1), behind(next, -1)}};
}

/// `pair_of(i)` gives the weights of each forward link i, and `rest_of(sum)` those of the rest
/// population, from the sums of the others' F and P. The other arguments are those of
/// `Collider::collide`.
template <int size, class T, class Real, class Pairs, class Rest, class Read, class Write>
ADVECTA_INLINE void collide_in_pairs(const Sweep<Real>& sweep, Index cell, Pairs pair_of,
                                     Rest rest_of, Read read, Write write) {
  const Real scale = sweep.form.scale;
  const T rest = read(std::integral_constant<int, 0>{});
  const T origin = rest * scale;
  std::array<T, size> excess;  // F (h − h₀)
  std::array<T, size> arriving;
  std::array<T, size> leaving;
  T sum{};
  T squares{};
  T moving{};
  T going{};
  const Real own = sweep.form.rates.own;
  const Real opposite = sweep.form.rates.opposite;
  unrolled<size / 2>([&](auto pair) {
    constexpr int i = 2 * decltype(pair)::value + 1;
    const PairWeights<T> w = pair_of(std::integral_constant<int, i>{});
    const T a = read(std::integral_constant<int, i>{}) * scale - origin;
    const T b = read(std::integral_constant<int, i + 1>{}) * scale - origin;
    excess[i] = w.arriving[0] * a;
    excess[i + 1] = w.arriving[1] * b;
    arriving[i] = w.arriving[0];
    arriving[i + 1] = w.arriving[1];
    leaving[i] = w.leaving[0];
    leaving[i + 1] = w.leaving[1];
    sum += excess[i] + excess[i + 1];
    squares += excess[i] * a + excess[i + 1] * b;
    moving += w.arriving[0] + w.arriving[1];
    going += w.leaving[0] + w.leaving[1];
  });
  const RestWeights<T> still = rest_of(moving, going);
  Uncapped<T> u;
  u.mean = sum * still.volume;
  u.before = squares - sum * u.mean;
  u.inverse_rest = 1 / still.leaving;
  std::array<T, size> r;
  const T g = -(own + opposite) * still.arriving * u.mean;
  u.least = u.most = r[0] = g * u.inverse_rest;
  u.after = g * r[0];
  unrolled<size / 2>([&](auto pair) {
    constexpr int i = 2 * decltype(pair)::value + 1;
    const T na = excess[i] - arriving[i] * u.mean;
    const T nb = excess[i + 1] - arriving[i + 1] * u.mean;
    const T ga = own * na + opposite * nb;
    const T gb = own * nb + opposite * na;
    const T a = r[i] = ga / leaving[i];
    const T b = r[i + 1] = gb / leaving[i + 1];
    u.least = lesser(u.least, lesser(a, b));
    u.most = greater(u.most, greater(a, b));
    u.after += ga * a + gb * b;
  });
  write_capped(sweep, cell, rest, still.volume, u, r, write);
}

}  // namespace advecta::internal
