// The budget of c² of a scalar in the link form, which shows how much of its mixing is real.
#pragma once

#include "advecta/internal/kernel/observe.hpp"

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

/// The sums over the links of a cell, or of a vector of cells. They are of the differences from h₀
/// times `LinkForm::scale`, so float32 has digits enough.
template <class T>
struct LinkSums {
  T origin{};  ///< h₀
  T capacity{};
  T excess{};   ///< of F times the difference
  T squares{};  ///< of F times its square
  T explained{};
  T steep{};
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
    if (!is_own || sweep.region.is_solid(cell)) return {};
    const MediumPlace place = MediumPlace::of(sweep, cell);
    const auto read = [&](int i) { return sweep.populations[layout.locate(parity, i, cell)]; };
    return of_cell(place.cell, link_sums<Real>(place, read, flow_in(sweep, parity, cell)));
  }

  /// A value arrives (σ + ½) times the difference across its link away from the cell's h₀, and the
  /// link's conductance is 2σ times its weight. The arguments are those of `content_of`.
  template <class T, class Read, class Flow>
  ADVECTA_INLINE LinkSums<T> link_sums(const MediumPlace& place, Read read, Flow flow) const {
    const bool in_flow = sweep.kernel.weighting == Weighting::flow;
    LinkSums<T> sums{read(0)};
    T density = in_flow ? flow(0) : T{};
    ADVECTA_KEEP_LOOP
    for (int i = 1; i < sweep.layout.size; ++i) {
      const T weight = arriving_weight<T>(sweep, place, i, in_flow, flow);
      const T difference = (read(i) - sums.origin) * sweep.form.scale;
      const T square = difference * difference;
      const T even = in_flow ? T{} + sweep.form.medium.last.at_rest[i]
                             : (weight + left_weight<T>(sweep, place, opposite(i))) / 2;
      const T kept = odd_kept<T>(place, i);
      const T explained = even * (1 - kept) * (1 + kept) * square;
      sums.excess += weight * difference;
      sums.squares += weight * square;
      sums.explained += explained;
      sums.steep += explained * (1 - kept) * (1 - kept) * square;
      if (in_flow) density += flow(i);
    }
    sums.capacity = capacity_of(sweep.form.medium, place.cell, density);
    return sums;
  }

  /// `cell` is its place in the arrays of cells.
  ADVECTA_INLINE Squares of_cell(Index cell, const LinkSums<Real>& sums) const {
    const double unit = sweep.form.inverse_scale;
    const double area = unit * unit;
    const double origin = sums.origin;
    const double capacity = sums.capacity;
    const bool settles = sweep.kernel.collision == Operator::settling;
    const double excess = settles ? 0 : unit * sums.excess / capacity;
    const double c = origin + excess;
    const Settling<Real>& settling = sweep.form.settling;
    const Real* source = sweep.scalar.source_field;
    const double gain = sweep.scalar.source + (source != nullptr ? source[cell] : 0) -
                        sweep.scalar.decay * capacity * c +
                        (settles ? capacity * (settling.added[cell] - settling.rate * c) : 0);
    const double made = settles ? gain : gain * sweep.scalar.decay_damping;
    return {(capacity * origin + 2 * unit * sums.excess) * origin + area * sums.squares,
            area * sums.explained,
            (2 * c + (settles ? 0 : made / capacity)) * made,
            0,
            0,
            area * area * sums.steep};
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
                       : left_weight<Real>(sweep, place, opposite(i)));
    }
    const double entered = (2 * gain.amount - fluid * surface) * surface;
    return {0, 0, 0, entered, entered < 0 ? -entered : entered};
  }

  /// What a collision leaves of the odd part of a link.
  template <class T>
  ADVECTA_INLINE T odd_kept(const MediumPlace& place, int i) const {
    const MediumView<Real>& medium = sweep.form.medium;
    if (medium.even_kept == nullptr)
      return T{} + (sweep.form.rates.own - sweep.form.rates.opposite);
    const Vector<int>& c = sweep.layout.velocities()[i];
    const Real* halves = dot(c, c) == 1 ? medium.odd_kept[(i - 1) / 2] : medium.diagonal_kept;
    return 2 * load<T>(halves + place.cell);
  }
};

}  // namespace advecta::internal
