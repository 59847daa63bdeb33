// The collision of a scalar in the link form, shared by the CPU and the GPU. With K = M⁻¹ (1 − S)
// M,
//
//     c = Σ F h / Σ F,    n = F (h − c),    g = K n,    h ← c + θ g / P.
//
// Since Σ g = 0, the total is kept for any θ. It is one unless stability needs less.
// link_caps.hpp also cuts g to the bounds.
// All sums are of differences from h₀, so a uniform field stays uniform to the last bit.
#pragma once

#include "advecta/internal/kernel/collide.hpp"
#include "advecta/internal/kernel/collide_in_pairs.hpp"
#include "advecta/internal/kernel/settle_in_pairs.hpp"
#include "advecta/internal/kernel/stress.hpp"

namespace advecta::internal {

template <class Model, class T, class Real>
class MomentsOnLinks {
  using Lattice = typename Model::Lattice;
  static constexpr int size = Lattice::size;
  using Values = std::array<T, size>;

 public:
  using Relax = Collider<Model, Drive::none, T, Real>;

  /// The arguments are those of `Relax::collide`, and a `CellWeights`.
  template <bool in_flow, class Weights, class Read, class Write>
  ADVECTA_INLINE static void collide(const Sweep<Real>& sweep, const T* relaxation,
                                     const Weights& weights, Read read, Write write) {
    Values arriving;
    Uncapped<T, size> uncapped;
    const T volume = weigh(weights, arriving, uncapped.leaving);
    if constexpr (in_flow) {
      if (sweep.form.eddy != 0)
        uncapped.most_theta = eddy_theta(sweep.form, arriving, uncapped.leaving, volume);
    }
    const T rest = read(Population<0>{});
    const Values n = departure(arriving, volume, sweep.form.scale, rest, read, uncapped);
    Values g;
    Relax::collide(
        sweep, relaxation, weights.place.cell, [&](auto i) { return n[i]; },
        [&](auto i, const T& value) { g[i] = value; });
    spread(g, uncapped);
    write_capped(sweep, weights.place.cell, rest, volume, uncapped, write);
  }

 private:
  /// Returns one over the capacity.
  template <class Weights>
  ADVECTA_INLINE static T weigh(const Weights& weights, Values& arriving, Values& leaving) {
    T moving{};
    T going{};
    unrolled<size / 2>([&](auto pair) {
      constexpr int i = 2 * decltype(pair)::value + 1;
      const PairWeights<T> w = weights.pair(Population<i>{});
      moving += (arriving[i] = w.arriving[0]) + (arriving[i + 1] = w.arriving[1]);
      going += (leaving[i] = w.leaving[0]) + (leaving[i + 1] = w.leaving[1]);
    });
    const RestWeights<T> still = weights.rest(moving, going);
    arriving[0] = still.arriving;
    leaving[0] = still.leaving;
    return still.volume;
  }

  /// The θ that adds an eddy diffusivity. What the flow's collision takes from its stress is in
  /// proportion to the strain rate.
  ADVECTA_INLINE static T eddy_theta(const LinkForm<Real>& form, const Values& arriving,
                                     const Values& leaving, const T& volume) {
    Stress<T> lost = second_moments<Lattice, T>([&](int i) { return arriving[i] - leaving[i]; });
    const T sigma = form.sigma + form.eddy * keep_shear<Lattice::dimensions, Real>(lost) * volume;
    constexpr Real half = 0.5;
    return (half - sigma) * (half + form.sigma) / ((half + sigma) * (half - form.sigma));
  }

  /// Returns n.
  template <class Read>
  ADVECTA_INLINE static Values departure(const Values& arriving, const T& volume, Real scale,
                                         const T& rest, Read& read, Uncapped<T, size>& result) {
    Values n;
    const T origin = rest * scale;
    // Two sums of each kind halve the chain of additions that wait for one another.
    std::array<T, 2> first{};
    std::array<T, 2> second{};
    unrolled<size - 1>([&](auto index) {
      constexpr int i = decltype(index)::value + 1;
      const T d = read(Population<i>{}) * scale - origin;
      n[i] = arriving[i] * d;
      first[i % 2] += n[i];
      second[i % 2] += n[i] * d;
    });
    n[0] = T{};
    const T sum = first[0] + first[1];
    result.mean = sum * volume;
    result.before = second[0] + second[1] - sum * result.mean;
    unrolled<size>([&](auto i) { n[i] -= arriving[i] * result.mean; });
    return n;
  }

  /// Sets r = g / P. Two opposite links share a division.
  ADVECTA_INLINE static void spread(const Values& g, Uncapped<T, size>& result) {
    const Values& leaving = result.leaving;
    Values& r = result.r;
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
  }
};

/// `medium` may be a copy of the sweep's. Only `Operator::moments` reads the `relaxation`.
template <class Model, Weighting weighting, Operator collision, class T, class Real, class Before,
          class After, class Read, class Write>
ADVECTA_INLINE void collide_on_links(const Sweep<Real>& sweep, const MediumView<Real>& medium,
                                     [[maybe_unused]] const T* relaxation, const MediumPlace& place,
                                     Before before, After after, Read read, Write write) {
  const CellWeights<typename Model::Lattice, weighting, collision == Operator::cell_rates, T, Real,
                    Before, After>
      weights{medium, place, before, after};
  if constexpr (collision == Operator::moments) {
    MomentsOnLinks<Model, T, Real>::template collide<weighting == Weighting::flow>(
        sweep, relaxation, weights, read, write);
  } else if constexpr (collision == Operator::two_rates) {
    collide_in_pairs<T>(sweep, weights, SchemeRates<T, Real>{sweep.form.rates}, read, write);
  } else if constexpr (collision == Operator::settling) {
    settle_in_pairs<T>(sweep, weights,
                       CellRates<typename Model::Lattice, T, Real>{medium, place.cell}, read,
                       write);
  } else {
    collide_in_pairs<T>(sweep, weights,
                        CellRates<typename Model::Lattice, T, Real>{medium, place.cell}, read,
                        write);
  }
}

}  // namespace advecta::internal
