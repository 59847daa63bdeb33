// A measured curve, as a program looks it up.
#pragma once

#include <cmath>

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

/// It is linear between its points. Beyond them it repeats, or else keeps its end values.
struct TableView {
  const double* numbers = nullptr;  ///< the rising arguments, and then the values
  int points = 0;
  bool is_periodic = false;

  /// The same argument, within the first period.
  ADVECTA_INLINE double wrapped(double x) const {
    const double period = numbers[points - 1] - numbers[0];
    return is_periodic ? x - period * std::floor((x - numbers[0]) / period) : x;
  }

  /// The point at which the piece of this argument starts.
  ADVECTA_INLINE int piece_of(double x) const {
    int first = 0;
    for (int last = points - 1; last - first > 1;) {
      const int middle = (first + last) / 2;
      (x < numbers[middle] ? last : first) = middle;
    }
    return first;
  }

  ADVECTA_INLINE double without_repeats(double x) const {
    const double* at = numbers + piece_of(x);
    const double share = (x - at[0]) / (at[1] - at[0]);
    return share <= 0   ? at[points]
           : share >= 1 ? at[points + 1]
                        : at[points] + share * (at[points + 1] - at[points]);
  }

  ADVECTA_INLINE double operator()(double x) const { return without_repeats(wrapped(x)); }
  bool operator==(const TableView&) const = default;
};

}  // namespace advecta::internal
