// Boundaries in the link form.
#pragma once

#include "advecta/internal/kernel/medium.hpp"

namespace advecta::internal {

/// The flow's populations in a cell before a step of this parity.
template <class Real>
ADVECTA_INLINE auto flow_in(const Sweep<Real>& sweep, int parity, const Cell& cell) {
  return [&sweep, parity, &cell](int i) {
    return sweep.form.medium.flow[sweep.layout.locate(parity, i, cell)];
  };
}

/// F of the rest population, without what a greater capacity adds to it.
template <class Real, class Flow>
ADVECTA_INLINE Real rest_weight(const Sweep<Real>& sweep, const MediumPlace& place, bool in_flow,
                                Flow flow) {
  if (in_flow) return arriving_weight<Real>(sweep, place, 0, true, flow);
  const MediumView<Real>& medium = sweep.form.medium;
  Real rest = medium.unit > 0 ? medium.unit : medium.capacity[place.cell];
  ADVECTA_KEEP_LOOP
  for (int k = 1; k < sweep.layout.size; ++k)
    rest -= arriving_weight<Real>(sweep, place, k, false, flow);
  return rest;
}

/// P of the last step under stored weights, for `i` > 0.
template <class T, class Real>
ADVECTA_INLINE T left_weight(const Sweep<Real>& sweep, const MediumPlace& place, int i) {
  const Vector<int>& c = sweep.layout.velocities()[i];
  return weight_on_link<T>(sweep.form.medium.last, i, i, dot(c, c) == 1, place.in_last);
}

/// A population as it left a collision.
template <class Real>
struct Collided {
  Real value;
  Real weight;
};

/// f + f_out = (F + P_out) · amount, so a link with its wall halfway brings
/// 2 P_out (amount − h_out) by diffusion. In a
/// layer that the grid resolves, h_out is near the held value. In a thinner one the bounds keep it
/// away, and far too much would enter. So that flux is capped by the cell's own distance from the
/// held value.
template <class Real>
ADVECTA_INLINE Real held_value(const ExchangeRule<Real>& rule, Real arriving,
                               const Collided<Real>& out, Real behind, Real rest) {
  const Real gap = rule.amount - out.value;
  Real diffused = 2 * (rule.wall.direct * gap + rule.wall.remote * (rule.amount - behind));
  if (rule.rate > 0) {
    const Real most = rule.rate * (rule.amount > rest ? rule.amount - rest : rest - rule.amount);
    diffused = diffused > most ? most : diffused < -most ? -most : diffused;
  }
  return rule.amount + out.weight / arriving * (diffused - gap);
}

/// What two links that mirror each other swap: as much as both can carry.
template <class Real>
ADVECTA_INLINE Real swapped(Real weight, Real value, const Collided<Real>& source) {
  return (weight < source.weight ? weight : source.weight) * (source.value - value);
}

/// The value that a mirror or a copy sends with the weight `arriving`, before any supply. `rest` is
/// the value that stays in the cell.
template <class Real>
ADVECTA_INLINE Real returned_value(const ExchangeRule<Real>& rule, Real arriving,
                                   const Collided<Real>& out, const Collided<Real>& source,
                                   Real rest) {
  switch (rule.action) {
    case Action::copy:
    case Action::refill: {
      const Real returning = arriving > source.weight ? 1 - source.weight / arriving : 0;
      return source.value +
             returning * ((rule.action == Action::copy ? rest : rule.amount) - source.value);
    }
    case Action::reflect:
      return out.value + swapped(arriving, out.value, source) / arriving;
    case Action::slide:  // what the wall adds to one link of a cell, it takes from another
      return rest +
             (out.weight * (out.value - rest) + swapped(out.weight, out.value, source)) / arriving;
    case Action::hold:
    case Action::repel:
      break;
  }
  return source.weight / arriving * source.value;
}

/// Before a step of this parity, and after the flow's own rules. `place` and `flow` are those of
/// `arriving_weight`, for the rule's cell, and `rest` is its h₀. Returns the value that arrives.
template <class Real, class Flow>
ADVECTA_INLINE Real exchange(const Sweep<Real>& sweep, int parity, Index number,
                             const MediumPlace& place, bool in_flow, Flow flow, Real rest) {
  const LinkTable<Real>& links = sweep.links;
  const LinkForm<Real>& form = sweep.form;
  ExchangeRule<Real> rule = links.exchanges[number];
  if (links.exchange_amplitudes != nullptr)
    rule.amount += links.exchange_amplitudes[number] * links.phase;
  const int i = rule.population;

  const MediumView<Real>& medium = form.medium;

  const Real arriving = arriving_weight<Real>(sweep, place, i, in_flow, flow);
  // Stored weights are the same on all links that a mirror joins.
  const Real stored = in_flow ? 0 : left_weight<Real>(sweep, place, opposite(i));
  const auto collided = [&](int donor) -> Collided<Real> {
    return {links.saved[1 - parity][donor],
            !in_flow ? stored
                     : medium.last.at_rest[i] +
                           unless_walled(medium, place.cell, 0, links.carried[1 - parity][donor])};
  };
  const Collided<Real> out = collided(rule.outgoing);
  const Collided<Real> source = collided(rule.source);

  const Real returned = returned_value(rule, arriving, out, source, rest);
  Real value = returned;
  if (rule.action == Action::hold) {
    const Real behind = (source.value + links.saved[1 - parity][rule.behind]) / 2;
    value = held_value(rule, arriving, out, behind, rest);
  } else if (rule.action != Action::refill) {
    // The value at the surface is the weighted mean of what goes in and what comes back.
    const Real both = arriving + source.weight;
    const Real surface = (arriving * returned + source.weight * source.value) / both;
    value += (rule.amount - rule.rate * surface) / (1 + rule.rate / both) / arriving;
  }
  if (rule.share > 0 && (value > form.high || value < form.low)) {
    // A wall at a bound must send in values beyond it. The cell's mean stays within the bounds as
    // long as its rest population makes up for them.
    const Real bound = value > form.high ? form.high : form.low;
    const Real room =
        rule.share * rest_weight(sweep, place, in_flow, flow) / arriving * (bound - rest);
    const Real part = room / (value - bound);
    if (part < 1) value = part > 0 ? bound + room : bound;
  }

  // What a mirror sends on to another link has not come in.
  const Real fluid = arriving - out.weight;
  Gain<Real> gain{arriving * (value - returned), 0};
  if (rule.action == Action::slide) gain = {gain.amount + fluid * rest, fluid};
  if (rule.action == Action::hold || lets_out(rule.action))
    gain = {out.weight * (value - out.value) + fluid * value, fluid};
  links.gains[number] = gain;
  return value;
}

/// A link's population arrives where the one that left along it was written. An exchange of the
/// rest population only keeps the books, and the others read its value.
template <class Real>
ADVECTA_INLINE void deliver(const Sweep<Real>& sweep, int parity, Index number, Real value) {
  const ExchangeRule<Real>& rule = sweep.links.exchanges[number];
  if (rule.population != 0) sweep.populations[sweep.links.donors[rule.outgoing][parity]] = value;
}

/// Both, before the flow has taken its step.
template <class Real>
ADVECTA_INLINE void apply_exchange(const Sweep<Real>& sweep, int parity, Index number) {
  const Cell cell = sweep.links.exchanges[number].cell;
  const Real rest = sweep.populations[sweep.layout.locate(parity, 0, cell)];
  deliver(sweep, parity, number,
          exchange(sweep, parity, number, MediumPlace::of(sweep, cell),
                   sweep.kernel.weighting == Weighting::flow, flow_in(sweep, parity, cell), rest));
}

/// Likewise. If the flow has taken its step, `arrived` is the cell's place in `FlowDrive::arrived`.
template <class Real>
ADVECTA_INLINE void apply_swap(const Sweep<Real>& sweep, int parity, Index number,
                               const Real* arrived = nullptr) {
  const LinkTable<Real>& links = sweep.links;
  const SwapRule rule = links.swaps[number];
  const Index entry = links.donors[rule.outgoing][parity];
  const Real at_rest = sweep.form.medium.last.at_rest[rule.population];
  const Real arriving =
      at_rest + (arrived != nullptr ? arrived[rule.population * sweep.layout.cell_values]
                                    : sweep.form.medium.flow[entry]);
  const Real value = links.saved[1 - parity][rule.outgoing];
  const Collided<Real> source{links.saved[1 - parity][rule.source],
                              at_rest + links.carried[1 - parity][rule.source]};
  sweep.populations[entry] = value + swapped(arriving, value, source) / arriving;
}

}  // namespace advecta::internal
