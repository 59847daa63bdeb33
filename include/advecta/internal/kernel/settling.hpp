// What a step needs if only its steady state counts. docs/methods.md has the method.
#pragma once

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

/// One such step, for all scalars.
struct Pass {
  /// Of the way from the values that a cell sent last time to those that its collision gives.
  double share = 0;
  bool shifts = false;     ///< whether it adds `Settling::shift` to all that a cell sends
  bool clamps = false;     ///< whether it then cuts that to the bounds
  bool adds_gain = false;  ///< to that of the earlier passes
  double rate = 0;         ///< of a loss, which an implicit step adds to the decay
};

/// The equation is
///
///     0 = what the links bring + source + capacity · (added − (decay + rate) · c),
///
/// where c is the rest population. Arrays have a value for each cell.
template <class Real>
struct Settling {
  Real* sent = nullptr;  ///< in the last pass; an array for each population
  Real* gain = nullptr;  ///< the right side, before the pass
  const Real* shift = nullptr;
  const Real* added = nullptr;      ///< null if it is zero, like the next
  const Real* stiffness = nullptr;  ///< −∂source/∂c
  Real share = 0;
  Real rate = 0;
  bool clamps = false;
  bool adds_gain = false;
};

/// In a pass, a cell holds this many times the weights of its links.
inline constexpr double settling_capacity = 1.1;

}  // namespace advecta::internal
