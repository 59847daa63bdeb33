// The collision of collide_on_links.hpp with two rates (Ginzburg, 2005). It needs no moments, only
// each link and its opposite, so a CPU can do the work in its few registers.
#pragma once

#include "advecta/internal/kernel/link_caps.hpp"
#include "advecta/internal/kernel/medium.hpp"

namespace advecta::internal {

/// g = K n, with the rates of the scheme.
template <class T, class Real>
struct SchemeRates {
  TwoRates<Real> rates;

  ADVECTA_INLINE T of_rest(const T& n) const { return (rates.own + rates.opposite) * n; }

  template <int i>
  ADVECTA_INLINE std::array<T, 2> of_pair(Population<i> /*first*/, const T& a, const T& b) const {
    return {rates.own * a + rates.opposite * b, rates.own * b + rates.opposite * a};
  }
};

/// The same with those of a medium's cell.
template <class Lattice, class T, class Real>
struct CellRates {
  const MediumView<Real>& medium;
  Index cell;
  // All are loaded at once, so that a GPU waits for them together.
  T even = load<T>(medium.even_kept + cell);
  Vector<T> along{load<T>(medium.odd_kept[0] + cell), load<T>(medium.odd_kept[1] + cell),
                  load<T>(medium.odd_kept[2] + cell)};
  T diagonal = load<T>(medium.diagonal_kept + cell);

  ADVECTA_INLINE T of_rest(const T& n) const { return 2 * even * n; }

  template <int i>
  ADVECTA_INLINE std::array<T, 2> of_pair(Population<i> /*first*/, const T& a, const T& b) const {
    T odd = diagonal;
    if constexpr (i / 2 < Lattice::dimensions) odd = along[i / 2];
    const T shared = even * (a + b);
    const T opposed = odd * (a - b);
    return {shared + opposed, shared - opposed};
  }
};

/// Sets r of the moving populations, and adds them to the sums of `u`. `excess` is F (h − h₀).
template <class T, std::size_t size, class Rates>
ADVECTA_INLINE void spread_pairs(const Rates& rates, const std::array<T, size>& excess,
                                 const std::array<T, size>& arriving, Uncapped<T, size>& u) {
  unrolled<size / 2>([&](auto pair) {
    constexpr int i = 2 * decltype(pair)::value + 1;
    const std::array<T, 2> kept = rates.of_pair(Population<i>{}, excess[i] - arriving[i] * u.mean,
                                                excess[i + 1] - arriving[i + 1] * u.mean);
    const T a = u.r[i] = kept[0] / u.leaving[i];
    const T b = u.r[i + 1] = kept[1] / u.leaving[i + 1];
    u.least = lesser(u.least, lesser(a, b));
    u.most = greater(u.most, greater(a, b));
    u.after += kept[0] * a + kept[1] * b;
  });
}

/// `weights` are a `CellWeights`, and `rates` one of the above. `read` and `write` are those of
/// `Collider::collide`.
template <class T, class Real, class Weights, class Rates, class Read, class Write>
ADVECTA_INLINE void collide_in_pairs(const Sweep<Real>& sweep, const Weights& weights,
                                     const Rates& rates, Read read, Write write) {
  constexpr int size = Weights::Lattice::size;
  const Real scale = sweep.form.scale;
  const T rest = read(Population<0>{});
  const T origin = rest * scale;
  std::array<T, size> excess;  // F (h − h₀)
  std::array<T, size> arriving;
  Uncapped<T, size> u;
  T sum{};
  T squares{};
  T moving{};
  T going{};
  unrolled<size / 2>([&](auto pair) {
    constexpr int i = 2 * decltype(pair)::value + 1;
    const PairWeights<T> w = weights.pair(Population<i>{});
    const T a = read(Population<i>{}) * scale - origin;
    const T b = read(Population<i + 1>{}) * scale - origin;
    excess[i] = w.arriving[0] * a;
    excess[i + 1] = w.arriving[1] * b;
    arriving[i] = w.arriving[0];
    arriving[i + 1] = w.arriving[1];
    u.leaving[i] = w.leaving[0];
    u.leaving[i + 1] = w.leaving[1];
    sum += excess[i] + excess[i + 1];
    squares += excess[i] * a + excess[i + 1] * b;
    moving += w.arriving[0] + w.arriving[1];
    going += w.leaving[0] + w.leaving[1];
  });

  const RestWeights<T> still = weights.rest(moving, going);
  u.mean = sum * still.volume;
  u.before = squares - sum * u.mean;
  u.inverse_rest = 1 / (u.leaving[0] = still.leaving);
  const T g = rates.of_rest(-still.arriving * u.mean);
  u.least = u.most = u.r[0] = g * u.inverse_rest;
  u.after = g * u.r[0];
  spread_pairs(rates, excess, arriving, u);
  write_capped(sweep, weights.place.cell, rest, still.volume, u, write);
}

}  // namespace advecta::internal
