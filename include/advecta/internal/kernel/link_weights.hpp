// Reading the weights of the link form.
#pragma once

#include "advecta/internal/kernel/drive.hpp"
#include "advecta/internal/kernel/stress.hpp"

namespace advecta::internal {

/// The weight of population `i` > 0, of velocity `c`, on a link of the cell at the offset `here`.
template <class T, class Real>
ADVECTA_INLINE T weight_on_link(const StoredWeights<Real>& weights, int link, int i,
                                const Vector<int>& c, Index here) {
  const Real* cell = weights.values + here;
  const T v = load<T>(cell + weights.to_flux[link]);
  const T weight =
      (weights.curvature[i] * v + (is_forward(i) ? weights.flux_gain : -weights.flux_gain)) * v +
      weights.even[i];
  if (dot(c, c) != 1) return weight;
  return weight + weights.lift_gain *
                      (load<T>(cell + weights.to_lift[0]) + load<T>(cell + weights.to_lift[link]));
}

/// P
template <class T, class Real>
ADVECTA_INLINE T leaving_weight(const StoredWeights<Real>& weights, int i, const Vector<int>& c,
                                Index here) {
  return weight_on_link<T>(weights, i, i, c, here);
}

/// F
template <class T, class Real>
ADVECTA_INLINE T arriving_weight(const StoredWeights<Real>& weights, int i, const Vector<int>& c,
                                 Index here) {
  return weight_on_link<T>(weights, opposite(i), i, c, here);
}

/// F and P of a cell, or of a vector of cells. Each sums to the cell's capacity.
template <class T, int size>
struct CellWeights {
  std::array<T, size> arriving;
  std::array<T, size> leaving;
  T volume;                ///< 1 / capacity
  T most_theta = T{} + 1;  ///< a lower one adds an eddy diffusivity
};

/// `before` and `after` are the cell's offsets in the two sets of arrays.
template <class Lattice, class T, class Real>
ADVECTA_INLINE CellWeights<T, Lattice::size> stored_weights(const LinkForm<Real>& form,
                                                            Index before, Index after) {
  CellWeights<T, Lattice::size> w;
  w.volume = w.arriving[0] = w.leaving[0] = T{} + 1;
  unrolled<Lattice::size / 2>([&](auto pair) {
    constexpr int i = 2 * decltype(pair)::value + 1;
    constexpr Vector<int> c = Lattice::velocities[i];
    constexpr Vector<int> back = Lattice::velocities[i + 1];
    w.arriving[i] = arriving_weight<T>(form.arriving, i, c, before);
    w.arriving[i + 1] = arriving_weight<T>(form.arriving, i + 1, back, before);
    w.leaving[i] = leaving_weight<T>(form.leaving, i, c, after);
    w.leaving[i + 1] = leaving_weight<T>(form.leaving, i + 1, back, after);
    w.arriving[0] -= w.arriving[i] + w.arriving[i + 1];
    w.leaving[0] -= w.leaving[i] + w.leaving[i + 1];
  });
  return w;
}

/// `before(i)` and `after(i)` give the flow's populations around its collision, less their values
/// at rest.
template <class Lattice, class T, class Real, class Before, class After>
ADVECTA_INLINE CellWeights<T, Lattice::size> flow_weights(const LinkForm<Real>& form, Before before,
                                                          After after) {
  CellWeights<T, Lattice::size> w;
  T excess{};
  unrolled<Lattice::size>([&](auto i) {
    const T arrived = before(i);
    excess += arrived;
    w.arriving[i] = form.leaving.even[i] + arrived;
    w.leaving[i] = form.leaving.even[i] + after(i);
  });
  w.volume = 1 / (1 + excess);
  if (form.eddy == 0) return w;
  // What the flow's collision takes from its stress is in proportion to the strain rate.
  Stress<T> lost = second_moments<Lattice, T>([&](int i) { return w.arriving[i] - w.leaving[i]; });
  const T sigma = form.sigma + form.eddy * keep_shear<Lattice::dimensions, Real>(lost) * w.volume;
  constexpr Real half = 0.5;
  w.most_theta = (half - sigma) * (half + form.sigma) / ((half + sigma) * (half - form.sigma));
  return w;
}

}  // namespace advecta::internal
