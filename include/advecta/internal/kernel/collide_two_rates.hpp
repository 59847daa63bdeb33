// The collision of collide.hpp for a scalar with two rates (Ginzburg, 2005) in a uniform velocity.
// It needs no moments, so on D3Q19 it takes 90 operations instead of 141.
#pragma once

#include "advecta/internal/kernel/drive.hpp"

namespace advecta::internal {

/// A forward population f and its opposite g become e + o and e − o, where
///
///     e = even · (f + g) + pulls[i] · ρ,    o = odd · (f − g) + pulls[i + 1] · ρ.
///
/// The rest population gets what they leave of ρ, so rounding cannot bias the total.
template <int size, class T, class Real>
class TwoRateCollider {
 public:
  explicit TwoRateCollider(const PairRelaxation<Real>& given)
      : even_(T{} + given.even), odd_(T{} + given.odd) {
    for (int i = 0; i < size; ++i) pulls_[i] = T{} + given.pulls[i];
  }

  template <class Read, class Write>
  ADVECTA_INLINE void collide(Read read, Write write) const {
    std::array<T, size / 2> sums;
    // Two sums halve the chain of additions that wait for one another.
    std::array<T, 2> halves{read(Population<0>{})};
    unrolled<size / 2>([&](auto pair) {
      constexpr int i = 2 * decltype(pair)::value + 1;
      sums[pair] = read(Population<i>{}) + read(Population<i + 1>{});
      halves[1 - pair % 2] = pair == 0 ? sums[pair] : halves[1 - pair % 2] + sums[pair];
    });
    const T rho = halves[0] + halves[1];
    T moving{};
    unrolled<size / 2>([&](auto pair) {
      constexpr int i = 2 * decltype(pair)::value + 1;
      const T e = even_ * sums[pair] + pulls_[i] * rho;
      const T o = odd_ * (read(Population<i>{}) - read(Population<i + 1>{})) + pulls_[i + 1] * rho;
      moving = pair == 0 ? e : moving + e;
      write(Population<i>{}, T{e + o});
      write(Population<i + 1>{}, T{e - o});
    });
    write(Population<0>{}, T{rho - 2 * moving});
  }

 private:
  T even_;
  T odd_;
  std::array<T, size> pulls_;
};

}  // namespace advecta::internal
