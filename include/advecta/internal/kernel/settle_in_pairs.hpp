// The collision of collide_in_pairs.hpp in a cell that has the least capacity that its weights
// allow. So each cell takes as long a step as it can, and time has no meaning.
#pragma once

#include "advecta/internal/kernel/collide_in_pairs.hpp"

namespace advecta::internal {

/// The arguments are those of `collide_in_pairs`.
template <class T, class Real, class Weights, class Rates, class Read, class Write>
ADVECTA_INLINE void settle_in_pairs(const Sweep<Real>& sweep, const Weights& weights,
                                    const Rates& rates, Read read, Write write) {
  constexpr int size = Weights::Lattice::size;
  const LinkForm<Real>& form = sweep.form;
  const Settling<Real>& settling = form.settling;
  const Index cell = weights.place.cell;
  const auto or_zero = [&](const Real* array) {
    return array != nullptr ? load<T>(array + cell) : T{};
  };
  std::array<T, size> sent;
  unrolled<size>(
      [&](auto i) { sent[i] = load<T>(settling.sent + i * sweep.layout.cell_values + cell); });

  // Differences from h₀ keep the digits of a small gain.
  const T rest = sent[0];
  std::array<T, size> excess;
  std::array<T, size> arriving;
  Uncapped<T, size> u;
  T came{};
  T left{};
  T squares{};
  T moving{};
  unrolled<size / 2>([&](auto pair) {
    constexpr int first = 2 * decltype(pair)::value + 1;
    const PairWeights<T> w = weights.pair(Population<first>{});
    unrolled<2>([&](auto k) {
      constexpr int i = first + decltype(k)::value;
      const T difference = (read(Population<i>{}) - rest) * form.scale;
      moving += arriving[i] = w.arriving[k];
      came += excess[i] = arriving[i] * difference;
      squares += excess[i] * difference;
      left += (u.leaving[i] = w.leaving[k]) * ((sent[i] - rest) * form.scale);
    });
  });
  const T capacity = load<T>(weights.medium.capacity + cell);
  const Real loss = sweep.scalar.decay + settling.rate;
  const T made = (sweep.scalar.source + or_zero(sweep.scalar.source_field) +
                  capacity * (or_zero(settling.added) - loss * rest)) *
                 form.scale;
  const T gain = (came - left + made) * form.inverse_scale;
  store(settling.gain + cell, T{settling.adds_gain ? gain + load<T>(settling.gain + cell) : gain});

  // What is made enters before the collision, enlarged by what that takes back. Then c = h₀ in a
  // steady state, which is the one that ever shorter steps would have.
  const T kept = rates.of_rest(T{} + 1);
  const T early = made / (1 - kept);
  const T held = Real{settling_capacity} * moving + loss * capacity + or_zero(settling.stiffness);
  u.mean = (came + early) / held;
  u.before = squares - (2 * came - held * u.mean) * u.mean;
  u.least = u.most = u.r[0] = -kept * u.mean;
  u.after = (u.leaving[0] = held - moving) * u.r[0] * u.r[0];
  spread_pairs(rates, excess, arriving, u);
  // About the level that keeps the total, the departures sum to zero, as the caps need them to.
  const T taken = kept * early / held;
  unrolled<size>([&](auto i) { u.r[i] += taken; });
  u.least += taken;
  u.most += taken;
  const T change = u.mean - taken;
  cut_to_bounds(form, T{rest + change * form.inverse_scale}, u);
  const T theta = stable_theta<Real>(u);

  const T shift = or_zero(settling.shift);
  unrolled<size>([&](auto i) {
    const T way = (change + theta * u.r[i]) * form.inverse_scale - (sent[i] - rest);
    T value = sent[i] + (settling.share * way + shift);
    if (settling.clamps) value = lesser<T>(greater<T>(value, T{} + form.low), T{} + form.high);
    store(settling.sent + i * sweep.layout.cell_values + cell, value);
    write(i, value);
  });
}

}  // namespace advecta::internal
