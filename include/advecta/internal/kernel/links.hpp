// Boundaries, as rules for single links.
//
// The bulk kernel knows no walls: it streams across them and around the box. Before a cell
// collides, each of its populations that came through a boundary is overwritten by a linear
// combination of donors, which are collided populations saved in the step before. A rule touches
// only entries that its own cell owns in that step, so it fits into any schedule. Sparse storage
// bounces a population back by itself, so a plain wall has no rules there.
#pragma once

#include "advecta/internal/kernel/numbering.hpp"
#include "advecta/internal/kernel/view.hpp"

namespace advecta::internal {

/// It follows the six faces of the box, and its account has the same number.
inline constexpr int solid_surface = 6;

/// A place in the population array, at even and at odd steps.
using Entries = std::array<Index, 2>;

template <class Real>
struct LinkRule {
  Entries entry;
  int first_term;  ///< its terms end where the next rule's begin
  Real constant;
};

/// What only the books need to know of a rule.
struct Booking {
  int outgoing;  ///< the donor that went into the surface, in exchange
  std::uint8_t account;
  std::uint8_t population;
  std::uint8_t outgoing_population;
};

template <class Real>
struct DonorWeight {
  int donor;
  Real weight;
};

/// What a surface does to a scalar in the link form. exchange.hpp has the formulas.
enum class Action : std::uint8_t {
  hold,     ///< holds a value
  copy,     ///< lets it leave freely; what comes back has the value of the cell
  refill,   ///< likewise, but with a given value
  reflect,  ///< a mirror that no fluid crosses
  slide,    ///< a mirror that moves along itself
  repel,    ///< a mirror that holds the scalar back, whatever the fluid does
};

constexpr bool lets_out(Action action) {
  return action == Action::copy || action == Action::refill;
}

/// How a wall that holds a value draws on a link, wherever along the link it lies. Let g be what
/// left along it, and b the mean of the two values on the link behind the cell. Then diffusion
/// brings in 2 (direct · (held − g) + remote · (held − b)) for each unit of weight.
template <class Real>
struct HeldWall {
  Real direct = 1;
  Real remote = 0;
};

/// A rule of the link form, which depends on the weights of the moment.
template <class Real>
struct ExchangeRule {
  Cell cell;
  int source;    ///< the donor that a mirror or a copy sends along the link
  int outgoing;  ///< the donor that left along it
  std::uint8_t population;
  Action action;
  std::uint8_t account;
  Real amount;  ///< the value that is held, or the flux that is supplied
  /// The flux is `amount − rate · (the value at the surface)`. For a held value, a rate above zero
  /// is the factor of the cap in `held_value`.
  Real rate;
  Real share;  ///< of its cell's room within the bounds; zero if it needs none
  /// For a held value, this donor and `source` are those on the link behind the cell.
  int behind;
  HeldWall<Real> wall;
};

/// The commonest exchange in a rock, in few bytes: `Action::reflect` under the weights of a flow,
/// with no supply.
struct SwapRule {
  int source;
  int outgoing;
  int population;
};

/// What entered along a link in a step.
template <class Real>
struct Gain {
  Real amount;
  Real fluid;  ///< the volume that came with it
};

/// The populations that bounce back from the solid into a cell without a rule, as bits.
struct CellBounces {
  std::uint32_t cell;  ///< its number in sparse storage
  std::uint32_t populations;
};

/// The numbers of the first rule, exchange, swap and donor of a row, or of a cell.
struct alignas(16) LinkStart {
  int rule = 0;
  int exchange = 0;
  int swap = 0;
  int donor = 0;
};

/// Rules, exchanges, swaps and donors are in the order of their cells.
template <class Real>
struct LinkTable {
  const LinkRule<Real>* rules = nullptr;  ///< with one more that ends the terms
  const Booking* bookings = nullptr;
  const DonorWeight<Real>* terms = nullptr;
  const Entries* donors = nullptr;
  /// Two sets of values, because a neighbouring row may be a step ahead.
  std::array<Real*, 2> saved{};
  /// The weights of the donors, where a flow gives them, less their values at rest.
  std::array<Real*, 2> carried{};
  const ExchangeRule<Real>* exchanges = nullptr;
  Gain<Real>* gains = nullptr;  ///< of each exchange
  const SwapRule* swaps = nullptr;
  const LinkStart* row_starts = nullptr;  ///< with one more after the last row
  /// For a device with a thread for each cell: which places of an array of cells have a rule or a
  /// donor, and the starts of those, with one more.
  const FluidWord* wall_words = nullptr;
  const LinkStart* wall_starts = nullptr;
  const CellBounces* bounces = nullptr;  ///< of a flow, for the force on the solid
  /// If some depend on time: what the constant of each rule, or the amount of each exchange, gains
  /// for each unit of the phase.
  const Real* rule_amplitudes = nullptr;
  const Real* exchange_amplitudes = nullptr;
  Real phase = 0;
  int bounce_count = 0;
  int rule_count = 0;
  int exchange_count = 0;
  int swap_count = 0;
  int donor_count = 0;

  /// What a rule sends in before a step of this parity.
  template <class Sum>
  ADVECTA_INLINE Sum incoming(int parity, Index rule) const {
    Sum value = rules[rule].constant;
    if (rule_amplitudes != nullptr) value += Sum{rule_amplitudes[rule]} * phase;
    ADVECTA_KEEP_LOOP
    for (int t = rules[rule].first_term; t < rules[rule + 1].first_term; ++t) {
      value += Sum{terms[t].weight} * saved[1 - parity][terms[t].donor];
    }
    return value;
  }

  ADVECTA_INLINE void apply_rule(View<Real> populations, int parity, Index rule) const {
    populations[rules[rule].entry[parity]] = incoming<Real>(parity, rule);
  }

  /// After a step of this parity. `flow` is null unless its populations are the weights.
  ADVECTA_INLINE void save_donor(View<const Real> populations, View<const Real> flow, int parity,
                                 Index donor) const {
    if (flow != nullptr) carried[parity][donor] = flow[donors[donor][parity]];
    saved[parity][donor] = populations[donors[donor][parity]];
  }
};

}  // namespace advecta::internal
