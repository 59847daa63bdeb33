// The links that cross a boundary, and what comes back along each.
#pragma once

#include <span>
#include <vector>

#include "advecta/internal/kernel/links.hpp"

namespace advecta::internal {

/// The six faces of the box, then the surface of the solid. The openings of a mesh follow them.
inline constexpr std::array surface_names{"x-", "x+", "y-", "y+", "z-", "z+", "solid"};

/// What passes is booked to an account. Each surface has one, and so has each named region.
inline constexpr int most_accounts = 128;

/// A population of a cell, which is given by its dense index.
struct Slot {
  Index cell = 0;
  int population = 0;
  auto operator<=>(const Slot&) const =
      default;  // NOLINT(modernize-use-nullptr): its 0 is no pointer
};

/// The population that arrives along a link is `constant + Σ weight · donor`, where a donor is a
/// population as it left the last collision. For a flow, all are less their values at rest.
struct Links {
  struct WeightedDonor {
    int donor = 0;
    double weight = 0;
  };
  struct Link {
    Slot slot;
    double constant = 0;
    int first_term = 0;
    int term_count = 0;
    int account = 0;
    int outgoing = 0;  ///< the donor that went into the surface, in exchange
  };

  /// A link of a scalar in the link form that does more than return a value. `ExchangeRule` says
  /// what the numbers mean.
  struct Exchange {
    Slot slot;
    Action action = Action::reflect;
    int account = 0;
    int source = 0;
    int outgoing = 0;
    double amount = 0;
    double rate = 0;
    double share = 0;
    int behind = 0;
    HeldWall<double> wall;
  };

  /// An exchange that is a `SwapRule`. It brings nothing in, so it has no account.
  struct Swap {
    Slot slot;
    int source = 0;
    int outgoing = 0;
  };

  /// The populations of a flow that bounce back from the solid into a cell with no rule, as bits.
  struct Bounces {
    Index cell = 0;
    std::uint32_t populations = 0;
  };

  std::vector<Link> links;          ///< in the order of their cells
  std::vector<Exchange> exchanges;  ///< likewise
  std::vector<Bounces> bounces;     ///< likewise
  std::vector<Swap> swaps;          ///< likewise
  std::vector<WeightedDonor> terms;
  std::vector<Slot> donors;  ///< in order
  /// The numbers of the links whose constant and first weight depend on time, in order. If there
  /// are exchanges, they are the numbers of those whose amount and rate do.
  std::vector<int> unsteady;
  /// What the constant or the amount of each of those gains for each unit of
  /// `Moment::OfPart::phase`. It is empty if they have no phase.
  std::vector<double> amplitudes;
  /// Whether the rank on each `Side` has rules that read donors in the layer next to it. It then
  /// has all the donors of that layer among its ghosts.
  std::array<bool, 2> shared{};

  double incoming(const Link& link, std::span<const double> donor_values) const {
    double value = link.constant;
    for (const WeightedDonor& term : std::span(terms).subspan(link.first_term, link.term_count)) {
      value += term.weight * donor_values[term.donor];
    }
    return value;
  }
};

}  // namespace advecta::internal
