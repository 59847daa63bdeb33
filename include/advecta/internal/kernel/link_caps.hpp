// The caps on the collision of the link form, and the values that follow from them.
#pragma once

#include "advecta/internal/kernel/drive.hpp"

namespace advecta::internal {

template <class T>
ADVECTA_INLINE T lesser(const T& a, const T& b) {
  return a < b ? a : b;
}

template <class T>
ADVECTA_INLINE T greater(const T& a, const T& b) {
  return a > b ? a : b;
}

/// What an uncapped collision would do to a cell, in units of 1 / scale. n and g are the
/// populations' departures from equilibrium, before and after.
template <class T>
struct Uncapped {
  T mean;    ///< c − h₀
  T before;  ///< Σ n² / F
  T after;   ///< Σ g² / P
  T least;   ///< of g / P
  T most;
  T inverse_rest;  ///< 1 / P₀
  T most_theta = T{} + 1;
};

/// Streaming keeps Σ f²/F, and the collision cannot raise it if θ² ≤ before / after. Their
/// harmonic mean over `after` meets that without a root.
template <class T, class Real>
ADVECTA_INLINE T capped_theta(const LinkForm<Real>& form, const T& c, const Uncapped<T>& u) {
  constexpr Real tiny = std::numeric_limits<Real>::min();
  const T stable = (2 * u.before + tiny) / (u.before + u.after + tiny);
  const T below_high = (form.high - c) * form.scale / greater<T>(u.most, T{} + tiny);
  const T above_low = (c - form.low) * form.scale / greater<T>(-u.least, T{} + tiny);
  return greater(lesser(lesser(stable, u.most_theta), lesser(below_high, above_low)), T{});
}

/// Adds what the step produces, and writes h = c + θ r, where r = g / P. `rest` is the h₀ that was
/// read, and `volume` one over the cell's capacity.
template <class T, class Real, std::size_t size, class Write>
ADVECTA_INLINE void write_capped(const Sweep<Real>& sweep, Index cell, const T& rest,
                                 const T& volume, const Uncapped<T>& uncapped,
                                 const std::array<T, size>& r, Write& write) {
  const LinkForm<Real>& form = sweep.form;
  T change = uncapped.mean * form.inverse_scale;
  if (sweep.kernel.drive != Drive::none) {
    const T made =
        production(sweep.scalar, T{form.value_is_at_rest ? rest : rest + change}, cell, volume);
    if (sweep.scalar.value_out != nullptr)
      store(sweep.scalar.value_out + cell, T{rest + change + Real{0.5} * made});
    change += made;
  }
  const T c = rest + change;
  const T step = capped_theta(form, c, uncapped) * form.inverse_scale;
  // The rest population takes what rounding has cut from c, or a slow change would be lost.
  write(std::integral_constant<int, 0>{},
        T{c + (step * r[0] + (change - (c - rest)) * uncapped.inverse_rest)});
  unrolled<size - 1>([&](auto index) {
    constexpr int i = decltype(index)::value + 1;
    write(std::integral_constant<int, i>{}, T{c + step * r[i]});
  });
}

}  // namespace advecta::internal
