// The links that cross a boundary, and what comes back along each.
#pragma once

#include <span>
#include <vector>

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

/// The six faces of the box, then the surface of the solid.
inline constexpr std::array surface_names{"x-", "x+", "y-", "y+", "z-", "z+", "solid"};
inline constexpr int solid_surface = 6;

template <class T>
using PerSurface = std::array<T, surface_names.size()>;

/// A population of a cell, which is given by its dense index.
struct Slot {
  Index cell = 0;
  int population = 0;
  auto operator<=>(const Slot&) const =
      default;  // NOLINT(modernize-use-nullptr): its 0 is no pointer
};

/// The population that arrives along a link is `constant + Σ weight · tap`, where a tap is a
/// population as it left the last collision. For a flow, all are less their values at rest.
struct Links {
  struct Term {
    int tap = 0;
    double weight = 0;
  };
  struct Link {
    Slot slot;
    double constant = 0;
    int first_term = 0;
    int term_count = 0;
    int surface = 0;
    int outgoing = 0;  ///< the tap that went into the surface, in exchange
  };

  std::vector<Link> links;  ///< in the order of their slots
  std::vector<Term> terms;
  std::vector<Slot> taps;  ///< in order
  /// The numbers of the links whose constant and first weight depend on time, in order.
  std::vector<int> unsteady;
  /// Whether the rank on each `Side` has rules that read taps in the layer next to it. It then has
  /// all the taps of that layer among its ghosts.
  std::array<bool, 2> shared{};

  double incoming(const Link& link, std::span<const double> tap_values) const {
    double value = link.constant;
    for (const Term& term : std::span(terms).subspan(link.first_term, link.term_count)) {
      value += term.weight * tap_values[term.tap];
    }
    return value;
  }
};

}  // namespace advecta::internal
