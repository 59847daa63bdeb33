// Shares, as messages print them.
#pragma once

#include <fmt/format.h>

#include <cmath>
#include <string>

namespace advecta::internal {

/// At least two digits, and no exponent however large the share: 0.42%, 4.2%, 420%.
inline std::string percent(double share) {
  const double value = 100 * share;
  return std::abs(value) < 10 ? fmt::format("{:.2g}%", value) : fmt::format("{:.0f}%", value);
}

inline std::string signed_percent(double share) {
  return (std::signbit(share) ? "" : "+") + percent(share);
}

}  // namespace advecta::internal
