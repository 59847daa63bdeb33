// The budget of c² of a scalar in the link form, which shows how much of its mixing is real.
#pragma once

#include "advecta/internal/kernel/observe.hpp"
#include "advecta/internal/kernel/sums.hpp"

namespace advecta::internal {

/// In lattice units, and of the values less their background.
struct Squares {
  double held = 0;       ///< Σ F h², which only collisions and boundaries change
  double explained = 0;  ///< what the diffusivity destroys in a step
  double made = 0;       ///< by the sources in a step
  double entered = 0;    ///< in the last step
  double crossed = 0;    ///< the same without signs
  double steep = 0;      ///< `explained`, with each link's term times the square of its difference

  ADVECTA_INLINE friend Squares operator+(const Squares& a, const Squares& b) {
    return {a.held + b.held,       a.explained + b.explained, a.made + b.made,
            a.entered + b.entered, a.crossed + b.crossed,     a.steep + b.steep};
  }
};

/// A term for each of the rank's own cells, and one for each exchange.
template <class Real>
struct SquareTerms {
  using Sum = Squares;

  Sweep<Real> sweep;
  int parity = 0;  ///< of the next step

  ADVECTA_INLINE Index cells() const {
    return sweep.layout.is_sparse() ? sweep.layout.cell_values
                                    : sweep.own_rows.size() * sweep.layout.cells[0];
  }
  ADVECTA_INLINE Index count() const { return cells() + sweep.links.exchange_count; }

  ADVECTA_INLINE Squares operator()(Index n) const {
    if (n >= cells()) return of_exchange(n - cells());
    const Layout& layout = sweep.layout;
    const Cell cell = layout.is_sparse()
                          ? layout.fluid.cells[n].place
                          : cell_at(layout.cells, sweep.own_rows.first * layout.cells[0] + n);
    // Only ghosts and unused numbers have a closed link for the rest population.
    const bool is_own = !layout.is_sparse() || layout.fluid.cells[n].closed != ~0U;
    return is_own && !sweep.region.is_solid(cell) ? of_cell(cell) : Squares{};
  }

  /// A value arrives (σ + ½) times the difference across its link away from the cell's h₀, and the
  /// link's conductance is 2σ times its weight.
  ADVECTA_INLINE Squares of_cell(const Cell& cell) const {
    const MediumPlace place = MediumPlace::of(sweep, cell);
    const bool in_flow = sweep.kernel.weighting == Weighting::flow;
    const auto flow = flow_in(sweep, parity, cell);
    const auto read = [&](int i) {
      return sweep.populations[sweep.layout.locate(parity, i, cell)];
    };
    const double origin = read(0);
    Sums<3> all{};  // of the weights, and of those times the difference from h₀ and its square
    double explained = 0;
    double steep = 0;
    double density = in_flow ? flow(0) : 0;
    ADVECTA_KEEP_LOOP
    for (int i = 1; i < sweep.layout.size; ++i) {
      const double weight = arriving_weight<Real>(sweep, place, i, in_flow, flow);
      const double difference = read(i) - origin;
      const double even = in_flow ? sweep.form.medium.last.at_rest[i]
                                  : (weight + left_weight(sweep, place, opposite(i))) / 2;
      const double kept = odd_kept(place, i);
      const double explains = even * (1 - kept * kept) * difference * difference;
      explained += explains;
      steep += explains * (1 - kept) * (1 - kept) * difference * difference;
      all = all + Sums<3>{{weight, weight * difference, weight * difference * difference}};
      if (in_flow) density += flow(i);
    }
    const double capacity = capacity_of(sweep.form.medium, place.cell, static_cast<Real>(density));
    const bool settles = sweep.kernel.collision == Operator::settling;
    const double excess = settles ? 0 : all[1] / capacity;
    const double c = origin + excess;
    const Settling<Real>& settling = sweep.form.settling;
    const Real* source = sweep.scalar.source_field;
    const double gain = sweep.scalar.source + (source != nullptr ? source[place.cell] : 0) -
                        sweep.scalar.decay * capacity * c +
                        (settles ? capacity * (settling.added[place.cell] - settling.rate * c) : 0);
    const double made = settles ? gain : gain * sweep.scalar.decay_damping;
    return {(capacity * origin + 2 * all[1]) * origin + all[2],
            explained,
            (2 * c + (settles ? 0 : made / capacity)) * made,
            0,
            0,
            steep};
  }

  ADVECTA_INLINE Squares of_exchange(Index number) const {
    const LinkTable<Real>& links = sweep.links;
    const ExchangeRule<Real>& rule = links.exchanges[number];
    const Gain<Real> gain = links.gains[number];
    double surface = sweep.populations[sweep.layout.locate(parity, 0, rule.cell)];
    if (rule.action == Action::hold)
      surface = rule.amount + (links.exchange_amplitudes != nullptr
                                   ? links.exchange_amplitudes[number] * links.phase
                                   : 0);
    double fluid = gain.fluid;
    if (rule.action == Action::repel) {
      const MediumPlace place = MediumPlace::of(sweep, rule.cell);
      const bool in_flow = sweep.kernel.weighting == Weighting::flow;
      const int i = rule.population;
      fluid = arriving_weight<Real>(sweep, place, i, in_flow, flow_in(sweep, parity, rule.cell)) -
              (in_flow ? sweep.form.medium.last.at_rest[i] +
                             unless_walled(sweep.form.medium, place.cell, 0,
                                           links.carried[1 - parity][rule.outgoing])
                       : left_weight(sweep, place, opposite(i)));
    }
    const double entered = (2 * gain.amount - fluid * surface) * surface;
    return {0, 0, 0, entered, entered < 0 ? -entered : entered};
  }

  /// What a collision leaves of the odd part of a link.
  ADVECTA_INLINE double odd_kept(const MediumPlace& place, int i) const {
    const MediumView<Real>& medium = sweep.form.medium;
    if (medium.even_kept == nullptr) return sweep.form.rates.own - sweep.form.rates.opposite;
    const Vector<int>& c = sweep.layout.velocities[i];
    return 2 * (dot(c, c) == 1 ? medium.odd_kept[(i - 1) / 2] : medium.diagonal_kept)[place.cell];
  }
};

}  // namespace advecta::internal
