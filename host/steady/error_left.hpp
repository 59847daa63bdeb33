// How far an iteration still is from its end.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

namespace advecta::internal {

/// From the sizes of its changes so far: the last one, or the sum of those to come if they go on
/// shrinking as in the last third.
inline double error_left(std::span<const double> changes) {
  const std::size_t span = std::max<std::size_t>(1, changes.size() / 3);
  if (changes.size() <= span) return INFINITY;
  const double ratio =
      std::pow(changes.back() / changes[changes.size() - 1 - span], 1 / static_cast<double>(span));
  return changes.back() * (ratio < 0.99 ? std::max(1.0, ratio / (1 - ratio)) : 100);
}

}  // namespace advecta::internal
