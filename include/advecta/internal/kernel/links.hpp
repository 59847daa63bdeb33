// Boundaries, as rules for single links.
//
// The bulk kernel knows no walls: it streams across them and around the box. Before a cell
// collides, each of its populations that came through a boundary is overwritten by a linear
// combination of taps, which are collided populations saved in the step before. A rule touches only
// entries that its own cell owns in that step, so it fits into any schedule.
#pragma once

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

/// A place in the population array, at even and at odd steps.
using Entries = std::array<Index, 2>;

template <class Real>
struct LinkRule {
  Entries entry;
  int first_term;  ///< its terms end where the next rule's begin
  Real constant;
};

template <class Real>
struct LinkTerm {
  int tap;
  Real weight;
};

/// Rules and taps are in the order of their cells.
template <class Real>
struct LinkTable {
  const LinkRule<Real>* rules = nullptr;  ///< with one more that ends the terms
  const LinkTerm<Real>* terms = nullptr;
  const Entries* taps = nullptr;
  /// Two sets of values, because a neighbouring row may be a step ahead.
  std::array<Real*, 2> saved{};
  /// The first rule and the first tap of each row, and after the last.
  const std::array<int, 2>* row_starts = nullptr;
  int rule_count = 0;
  int tap_count = 0;

  /// Before a step of this parity.
  ADVECTA_INLINE void apply_rule(Real* populations, int parity, Index rule) const {
    Real value = rules[rule].constant;
    for (int t = rules[rule].first_term; t < rules[rule + 1].first_term; ++t) {
      value += terms[t].weight * saved[1 - parity][terms[t].tap];
    }
    populations[rules[rule].entry[parity]] = value;
  }

  /// After a step of this parity.
  ADVECTA_INLINE void save_tap(const Real* populations, int parity, Index tap) const {
    saved[parity][tap] = populations[taps[tap][parity]];
  }
};

}  // namespace advecta::internal
