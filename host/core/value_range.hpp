// The range of some values.
#pragma once

#include <algorithm>
#include <limits>

namespace advecta::internal {

/// The least and the greatest of some values.
struct ValueRange {
  double least = std::numeric_limits<double>::infinity();
  double most = -std::numeric_limits<double>::infinity();

  static ValueRange of(double value) { return {value, value}; }
  /// Adding this to a range opens it on the side towards which `push` points.
  static ValueRange pushed_by(double push) {
    return push == 0 ? ValueRange{} : of(push * std::numeric_limits<double>::infinity());
  }

  bool empty() const { return least > most; }
  double width() const { return most - least; }
  void include(double value) { *this = *this + of(value); }
  friend ValueRange operator+(const ValueRange& a, const ValueRange& b) {
    return {std::min(a.least, b.least), std::max(a.most, b.most)};
  }
};

}  // namespace advecta::internal
