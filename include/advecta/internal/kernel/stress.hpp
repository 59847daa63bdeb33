// The second moments of a cell's populations, and the size of their shear.
#pragma once

#include "advecta/internal/kernel/lanes.hpp"
#include "advecta/internal/kernel/sparse.hpp"

namespace advecta::internal {

/// A symmetric tensor. `across[a]` belongs to the two axes other than a.
template <class T>
struct Stress {
  Vector<T> along{};
  Vector<T> across{};
};

/// Σ f c⊗c, where `f(i)` gives the populations.
template <class Lattice, class T, class Populations>
ADVECTA_INLINE Stress<T> second_moments(Populations f) {
  Stress<T> sum;
  unrolled<Lattice::size / 2>([&](auto pair) {
    constexpr int i = 2 * decltype(pair)::value + 1;
    const T both = f(i) + f(i + 1);
    unrolled<3>([&](auto axis) {
      constexpr int a = decltype(axis)::value;
      constexpr Vector<int> c = Lattice::velocities[i];
      constexpr int mixed = c[(a + 1) % 3] * c[(a + 2) % 3];
      if constexpr (c[a] != 0) sum.along[a] += both;
      if constexpr (mixed != 0) sum.across[a] += mixed > 0 ? both : -both;
    });
  });
  return sum;
}

/// Takes the trace out of a tensor Π, and returns √(2 Π:Π) of what is left.
template <int dimensions, class Real, class T>
ADVECTA_INLINE T keep_shear(Stress<T>& stress) {
  T mean{};
  unrolled<dimensions>([&](auto a) { mean += stress.along[a] * (Real{1} / dimensions); });
  T square{};
  unrolled<dimensions>([&](auto a) {
    stress.along[a] -= mean;
    square += 2 * stress.along[a] * stress.along[a];
  });
  unrolled<3>([&](auto a) { square += 4 * stress.across[a] * stress.across[a]; });
  return root_of<Real>(square);
}

}  // namespace advecta::internal
