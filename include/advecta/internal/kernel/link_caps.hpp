// The caps on the collision of the link form, and the values that follow from them.
#pragma once

#include "advecta/internal/kernel/drive.hpp"

namespace advecta::internal {

/// What an uncapped collision would do to a cell, in units of 1 / scale. n and g are the
/// populations' departures from equilibrium, before and after.
template <class T, std::size_t size>
struct Uncapped {
  std::array<T, size> leaving;  ///< P
  std::array<T, size> r;        ///< g / P
  T mean;                       ///< c − h₀
  T before;                     ///< Σ n² / F
  T after;                      ///< Σ g² / P
  T least;                      ///< of r
  T most;
  T inverse_rest;  ///< 1 / P₀
  T most_theta = T{} + 1;
};

/// Cuts each r to what it may be. Those of the other sign then shrink by as much, so that Σ g stays
/// zero. The other links keep their slopes, and with them a sharp front.
template <class Real, class T, std::size_t size>
ADVECTA_INLINE void cut_links(const T& below, const T& above, const T& room, Uncapped<T, size>& u) {
  T rising = T{} + std::numeric_limits<Real>::min();
  T falling = rising;
  unrolled<size>([&](auto i) {
    u.r[i] = lesser(greater(u.r[i], below), above);
    rising += u.leaving[i] * greater(u.r[i], T{});
    falling -= u.leaving[i] * lesser(u.r[i], T{});
  });
  const T share = room < 0 ? lesser(rising, falling) / greater(rising, falling) : T{} + 1;
  const T of_rising = rising > falling ? share : T{} + 1;
  const T of_falling = rising > falling ? T{} + 1 : share;
  T after{};
  unrolled<size>([&](auto i) {
    u.r[i] *= u.r[i] > 0 ? of_rising : of_falling;
    after += u.leaving[i] * u.r[i] * u.r[i];
  });
  u.after = room < 0 ? after : u.after;
}

/// Keeps c + θ r within the bounds. Weights that follow the flux differ too much for one θ to suit
/// all links, as it does the lattice's own.
template <class T, class Real, std::size_t size>
ADVECTA_INLINE void cut_to_bounds(const LinkForm<Real>& form, const T& c, Uncapped<T, size>& u) {
  const T above = greater<T>((form.high - c) * form.scale, T{});
  const T below = lesser<T>((form.low - c) * form.scale, T{});
  const T room = lesser<T>(above - u.most, u.least - below);
  if (!is_any_negative<Real>(room)) return;
  if constexpr (size <= 7) {
    if (form.medium.unit == 0) return cut_links<Real>(below, above, room, u);
  }
  const T tiny = T{} + std::numeric_limits<Real>::min();
  const T fitting = lesser<T>(above / greater(u.most, tiny), below / lesser<T>(u.least, -tiny));
  u.most_theta = lesser<T>(u.most_theta, room >= 0 ? u.most_theta : fitting);
}

/// Streaming keeps Σ f²/F, and the collision cannot raise it if θ² ≤ before / after. Their
/// harmonic mean over `after` meets that without a root.
template <class Real, class T, std::size_t size>
ADVECTA_INLINE T stable_theta(const Uncapped<T, size>& u) {
  constexpr Real tiny = std::numeric_limits<Real>::min();
  return greater(lesser<T>((2 * u.before + tiny) / (u.before + u.after + tiny), u.most_theta), T{});
}

/// Adds what the step produces, and writes h = c + θ r. `rest` is the h₀ that was read, and
/// `volume` one over the cell's capacity.
template <class T, class Real, std::size_t size, class Write>
ADVECTA_INLINE void write_capped(const Sweep<Real>& sweep, Index cell, const T& rest,
                                 const T& volume, Uncapped<T, size>& u, Write& write) {
  const LinkForm<Real>& form = sweep.form;
  T change = u.mean * form.inverse_scale;
  if (sweep.kernel.drive != Drive::none) {
    const T made =
        production(sweep.scalar, T{form.value_is_at_rest ? rest : rest + change}, cell, volume);
    if (sweep.scalar.value_out != nullptr)
      store(sweep.scalar.value_out + cell, T{rest + change + Real{0.5} * made});
    change += made;
  }
  const T c = rest + change;
  cut_to_bounds(form, c, u);
  const T step = stable_theta<Real>(u) * form.inverse_scale;
  // The rest population takes what rounding has cut from c, or a slow change would be lost.
  write(Population<0>{}, T{c + (step * u.r[0] + (change - (c - rest)) * u.inverse_rest)});
  unrolled<size - 1>([&](auto index) {
    constexpr int i = decltype(index)::value + 1;
    write(Population<i>{}, T{c + step * u.r[i]});
  });
}

}  // namespace advecta::internal
