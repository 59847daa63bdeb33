// Boundaries in the link form.
#pragma once

#include "advecta/internal/kernel/link_weights.hpp"

namespace advecta::internal {

/// F of a cell before a step of this parity, where the last step had the stored `weights`. If the
/// flow has taken that step already, `arrived` is the cell's place in `FlowDrive::arrived`. Of the
/// rest population, it leaves out what materials add.
template <class Real>
ADVECTA_INLINE Real arrived_weight(const Sweep<Real>& sweep, const StoredWeights<Real>& weights,
                                   int parity, int i, const Cell& cell,
                                   const Real* arrived = nullptr) {
  const Layout& layout = sweep.layout;
  const Materials<Real>& materials = sweep.form.materials;
  if (materials.walls != nullptr && materials.is_walled(layout.cell_index(cell), i))
    return weights.even[i];
  if (arrived != nullptr) return weights.even[i] + arrived[i * layout.cell_values];
  if (sweep.form.flow != nullptr)
    return weights.even[i] + sweep.form.flow[layout.locate(parity, i, cell)];
  const auto moving = [&](int k) {
    return arriving_weight<Real>(weights, k, layout.velocities[k], weights.offset(layout, cell));
  };
  if (i > 0) return moving(i);
  Real rest = materials.unit;
  ADVECTA_KEEP_LOOP
  for (int k = 1; k < layout.size; ++k) rest -= moving(k);
  return rest;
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
      return source.value;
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

/// Before a step of this parity, and after the flow's own rules. `arrived` is as in
/// `arrived_weight`.
template <class Real>
ADVECTA_INLINE void apply_exchange(const Sweep<Real>& sweep, int parity, Index number,
                                   const Real* arrived = nullptr) {
  const LinkTable<Real>& links = sweep.links;
  const LinkForm<Real>& form = sweep.form;
  const Layout& layout = sweep.layout;
  ExchangeRule<Real> rule = links.exchanges[number];
  if (links.exchange_amplitudes != nullptr)
    rule.amount += links.exchange_amplitudes[number] * links.phase;
  const int i = rule.population;

  const Real arriving = arrived_weight(sweep, form.arriving, parity, i, rule.cell, arrived);
  // Stored weights are the same on all links that a mirror joins.
  const auto collided = [&](int donor) -> Collided<Real> {
    const int back = opposite(i);
    if (form.materials.walls != nullptr &&
        form.materials.is_walled(layout.cell_index(rule.cell), 0))
      return {links.saved[1 - parity][donor], form.arriving.even[i]};
    return {links.saved[1 - parity][donor],
            form.flow != nullptr
                ? form.arriving.even[i] + links.carried[1 - parity][donor]
                : leaving_weight<Real>(form.arriving, back, layout.velocities[back],
                                       form.arriving.offset(layout, rule.cell))};
  };
  const Collided<Real> out = collided(rule.outgoing);
  const Collided<Real> source = collided(rule.source);
  const Real rest = sweep.populations[layout.locate(parity, 0, rule.cell)];

  const Real returned = returned_value(rule, arriving, out, source, rest);
  Real value = returned;
  if (rule.action == Action::hold) {
    const Real behind = (source.value + links.saved[1 - parity][rule.behind]) / 2;
    value = held_value(rule, arriving, out, behind, rest);
  } else {
    // The value at the surface is the weighted mean of what goes in and what comes back.
    const Real both = arriving + source.weight;
    const Real surface = (arriving * returned + source.weight * source.value) / both;
    value += (rule.amount - rule.rate * surface) / (1 + rule.rate / both) / arriving;
  }
  if (rule.share > 0 && (value > form.high || value < form.low)) {
    // A wall at a bound must send in values beyond it. The cell's mean stays within the bounds as
    // long as its rest population makes up for them.
    const Real bound = value > form.high ? form.high : form.low;
    const Real room = rule.share *
                      arrived_weight(sweep, form.arriving, parity, 0, rule.cell, arrived) /
                      arriving * (bound - rest);
    const Real part = room / (value - bound);
    if (part < 1) value = part > 0 ? bound + room : bound;
  }
  // An exchange of the rest population only keeps the books, and the others read its value.
  if (i != 0) sweep.populations[layout.locate(parity, i, rule.cell)] = value;

  // What a mirror sends on to another link has not come in.
  const Real fluid = arriving - out.weight;
  Gain<Real> gain{arriving * (value - returned), 0};
  if (rule.action == Action::slide) gain = {gain.amount + fluid * rest, fluid};
  if (rule.action == Action::hold || rule.action == Action::copy)
    gain = {out.weight * (value - out.value) + fluid * value, fluid};
  links.gains[number] = gain;
}

/// Likewise. A link's population arrives where the one that left along it was written.
template <class Real>
ADVECTA_INLINE void apply_swap(const Sweep<Real>& sweep, int parity, Index number,
                               const Real* arrived = nullptr) {
  const LinkTable<Real>& links = sweep.links;
  const SwapRule rule = links.swaps[number];
  const Index entry = links.donors[rule.outgoing][parity];
  const Real at_rest = sweep.form.arriving.even[rule.population];
  const Real arriving =
      at_rest + (arrived != nullptr ? arrived[rule.population * sweep.layout.cell_values]
                                    : sweep.form.flow[entry]);
  const Real value = links.saved[1 - parity][rule.outgoing];
  const Collided<Real> source{links.saved[1 - parity][rule.source],
                              at_rest + links.carried[1 - parity][rule.source]};
  sweep.populations[entry] = value + swapped(arriving, value, source) / arriving;
}

}  // namespace advecta::internal
