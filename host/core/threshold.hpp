// Comparisons with a limit that round numbers often meet exactly.
#pragma once

namespace advecta::internal {

/// For a positive limit. What rounding has put a hair beyond it counts as on it, so that neither
/// the units nor the way in which a case is written decide.
constexpr bool exceeds(double value, double limit) {
  return value > limit * (1 + 1e-6);
}
constexpr bool reaches(double value, double limit) {
  return value >= limit * (1 - 1e-6);
}

}  // namespace advecta::internal
