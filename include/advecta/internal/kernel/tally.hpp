// What the links of an account brought in during the last step.
#pragma once

#include "advecta/internal/kernel/sweep.hpp"

namespace advecta::internal {

struct Tally {
  double amount = 0;
  double fluid = 0;
  double gross = 0;        ///< the sum of the links' magnitudes
  double links = 0;        ///< through which anything passed
  Vector<double> force{};  ///< of a flow on the surface

  ADVECTA_INLINE static Tally of(double amount, double fluid = 0) {
    return {amount, fluid, amount < 0 ? -amount : amount, amount != 0 ? 1.0 : 0.0, {}};
  }

  ADVECTA_INLINE void add_force(double f, const Vector<int>& c) {
    for (int axis = 0; axis < 3; ++axis) force[axis] += f * c[axis];
  }

  ADVECTA_INLINE friend Tally operator+(Tally a, const Tally& b) {
    a.amount += b.amount;
    a.fluid += b.fluid;
    a.gross += b.gross;
    a.links += b.links;
    for (int axis = 0; axis < 3; ++axis) a.force[axis] += b.force[axis];
    return a;
  }
};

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
    tally.add_force(out, sweep.layout.velocities[booking.outgoing_population]);
    tally.add_force(-in, sweep.layout.velocities[booking.population]);
    return tally;
  }

  /// These populations keep their entries from step to step.
  ADVECTA_INLINE Tally of_bounces(CellBounces bounces) const {
    Tally tally;
    for (std::uint32_t left = bounces.populations; left != 0; left &= left - 1) {
      const int i = count_bits(~left & (left - 1));  // the lowest bit
      const double f = sweep.populations[sweep.layout.fluid_entry(0, i, bounces.cell)];
      tally.add_force(-2 * f, sweep.layout.velocities[i]);
    }
    return tally;
  }
};

}  // namespace advecta::internal
