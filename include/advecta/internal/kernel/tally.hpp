// What the links of an account brought in during the last step.
#pragma once

#include "advecta/internal/kernel/sweep.hpp"

namespace advecta::internal {

struct Tally {
  double amount = 0;
  double fluid = 0;
  double gross = 0;         ///< the sum of the links' magnitudes
  double links = 0;         ///< through which anything passed
  Vector<double> force{};   ///< of a flow on the surface
  Vector<double> torque{};  ///< about the centre of the domain's first cell

  ADVECTA_INLINE static Tally of(double amount, double fluid = 0) {
    return {amount, fluid, amount < 0 ? -amount : amount, amount != 0 ? 1.0 : 0.0, {}};
  }

  ADVECTA_INLINE void add_force(double f, const Vector<int>& c, const Vector<double>& place) {
    for (int axis = 0; axis < 3; ++axis) {
      const int next = (axis + 1) % 3;
      const int last = (axis + 2) % 3;
      force[axis] += f * c[axis];
      torque[axis] += f * (place[next] * c[last] - place[last] * c[next]);
    }
  }

  ADVECTA_INLINE friend Tally operator+(Tally a, const Tally& b) {
    a.amount += b.amount;
    a.fluid += b.fluid;
    a.gross += b.gross;
    a.links += b.links;
    for (int axis = 0; axis < 3; ++axis) {
      a.force[axis] += b.force[axis];
      a.torque[axis] += b.torque[axis];
    }
    return a;
  }
};

/// Of the link along which a cell gets the population of velocity `c`, in cells of the domain.
ADVECTA_INLINE Vector<double> middle_of_link(const Region& region, const Cell& cell,
                                             const Vector<int>& c) {
  Vector<double> place{};
  for (int axis = 0; axis < 3; ++axis)
    place[axis] = region.offset[axis] + cell[axis] - c[axis] / 2.0;
  return place;
}

/// A term for each rule, each exchange and each cell with bounces.
template <class Real>
struct TallyTerms {
  using Sum = Tally;
  Sweep<Real> sweep;
  int parity = 0;  ///< of the next step
  int account = 0;

  ADVECTA_INLINE Index count() const {
    const LinkTable<Real>& links = sweep.links;
    return Index{links.rule_count} + links.exchange_count +
           (account == solid_surface ? links.bounce_count : 0);
  }

  ADVECTA_INLINE Tally operator()(Index n) const {
    const LinkTable<Real>& links = sweep.links;
    if (n < links.rule_count) return links.bookings[n].account == account ? of_rule(n) : Tally{};
    n -= links.rule_count;
    if (n >= links.exchange_count) return of_bounces(links.bounces[n - links.exchange_count]);
    if (links.exchanges[n].account != account) return {};
    return Tally::of(links.gains[n].amount, links.gains[n].fluid);
  }

  ADVECTA_INLINE Tally of_rule(Index rule) const {
    const Booking booking = sweep.links.bookings[rule];
    const double in = sweep.links.template incoming<double>(parity, rule);
    const double out = sweep.links.saved[1 - parity][booking.outgoing];
    Tally tally = Tally::of(in - out);
    if (sweep.kind != Kind::flow) return tally;
    const Layout& layout = sweep.layout;
    const Vector<int>& c = layout.velocities()[booking.population];
    const Cell cell = layout.cell_of_entry(booking.population, sweep.links.rules[rule].entry[0]);
    const Vector<double> place = middle_of_link(sweep.region, cell, c);
    tally.add_force(out, layout.velocities()[booking.outgoing_population], place);
    tally.add_force(-in, c, place);
    return tally;
  }

  /// These populations keep their entries from step to step.
  ADVECTA_INLINE Tally of_bounces(CellBounces bounces) const {
    Tally tally;
    const Vector<double> place =
        middle_of_link(sweep.region, sweep.layout.fluid.cells[bounces.cell].place, {});
    for (std::uint32_t left = bounces.populations; left != 0; left &= left - 1) {
      const int i = count_bits(~left & (left - 1));  // the lowest bit
      const double f = sweep.populations[sweep.layout.fluid_entry(0, i, bounces.cell)];
      tally.add_force(-2 * f, sweep.layout.velocities()[i], place);
    }
    return tally;
  }
};

}  // namespace advecta::internal
