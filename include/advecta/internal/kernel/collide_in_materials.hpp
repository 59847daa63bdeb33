// The collision of the link form, for a scalar whose diffusivity and capacity vary.
//
// The rest population holds the capacity, and the odd rate of a cell gives its diffusivity. Two
// cells share the weights of their link, so value and flux are continuous between them.
#pragma once

#include "advecta/internal/kernel/collide_on_links.hpp"

namespace advecta::internal {

/// Takes the bits of `Materials::walls` one by one, from the highest, also of a vector of cells.
template <class T, class Real>
class WallBits {
 public:
  WallBits() = default;
  ADVECTA_INLINE WallBits(const Materials<Real>& materials, Index cell)
      : left_(materials.walls != nullptr ? load<T>(materials.walls + cell) : T{}) {}

  ADVECTA_INLINE auto take(int i) {
    const auto bit = static_cast<Real>(1U << i);
    const auto is_set = left_ >= bit;
    left_ = is_set ? left_ - bit : left_;
    return is_set;
  }

 private:
  T left_;
};

/// A link that is closed to the flow has its weight at rest. The flow takes back along it what it
/// sent, so the rest population can hold the difference.
template <bool by_flow, class T, int size, class Real>
ADVECTA_INLINE void weigh_materials(const LinkForm<Real>& form, Index cell,
                                    CellWeights<T, size>& w) {
  T capacity = load<T>(form.materials.capacity + cell);
  if constexpr (by_flow) {
    WallBits<T, Real> walls(form.materials, cell);
    T density{};
    unrolled<size>([&](auto k) {
      constexpr int i = size - 1 - decltype(k)::value;
      const T at_rest = T{} + form.leaving.even[i];
      const auto is_walled = walls.take(i);
      density += w.arriving[i] - at_rest;
      if constexpr (i == 0) {
        capacity += is_walled ? T{} : density;
      } else {
        w.arriving[i] = is_walled ? at_rest : w.arriving[i];
        w.leaving[opposite(i)] = is_walled ? at_rest : w.leaving[opposite(i)];
      }
    });
  }
  w.arriving[0] = w.leaving[0] = capacity;
  unrolled<size - 1>([&](auto k) {
    w.arriving[0] -= w.arriving[decltype(k)::value + 1];
    w.leaving[0] -= w.leaving[decltype(k)::value + 1];
  });
  w.volume = 1 / capacity;
}

/// The diagonals have the least σ of the axes, and the links along each axis make up the rest.
template <class Lattice, bool by_flow, class T, class Real, class Read, class Write>
ADVECTA_INLINE void collide_in_materials(const Sweep<Real>& sweep, Index cell,
                                         CellWeights<T, Lattice::size> w, Read read, Write write) {
  const Materials<Real>& materials = sweep.form.materials;
  weigh_materials<by_flow>(sweep.form, cell, w);
  std::array<T, Lattice::dimensions> sigma;
  unrolled<Lattice::dimensions>([&](auto a) { sigma[a] = load<T>(materials.sigma[a] + cell); });
  const T least = lesser(lesser(sigma[0], sigma[1]), sigma.back());
  const T most = greater(greater(sigma[0], sigma[1]), sigma.back());
  constexpr Real half = 0.5;
  const auto half_kept = [](const T& s) -> T { return half * (s - half) / (s + half); };
  // With a product of 1/4, the steady state is that of finite volumes.
  const T even =
      half_kept(materials.is_steady ? T{1 / (4 * most)} : lesser<T>(most, 1 / (6 * most)));
  const T diagonal = half_kept(least);

  const T rest = read(std::integral_constant<int, 0>{});
  Uncapped<T> uncapped;
  std::array<T, Lattice::size> g = departure(w, sweep.form.scale, rest, read, uncapped);
  g[0] *= 2 * even;
  unrolled<Lattice::size / 2>([&](auto pair) {
    constexpr int i = 2 * decltype(pair)::value + 1;
    constexpr Vector<int> c = Lattice::velocities[i];
    T odd = diagonal;
    if constexpr (dot(c, c) == 1)
      odd = half_kept(least + materials.axis_share * (sigma[c[1] + 2 * c[2]] - least));
    const T shared = even * (g[i] + g[i + 1]);
    const T opposed = odd * (g[i] - g[i + 1]);
    g[i] = shared + opposed;
    g[i + 1] = shared - opposed;
  });
  const std::array<T, Lattice::size> r = spread(g, w.leaving, uncapped);
  write_capped(sweep, cell, rest, w.volume, uncapped, r, write);
}

}  // namespace advecta::internal
