// A quadratic in x, y and z through scattered values, by weighted least squares.
#pragma once

#include <array>

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

/// Offsets are in cells. A term that the points cannot tell comes out as zero, and the highest go
/// first.
class QuadraticFit {
 public:
  static constexpr int size = 10;
  /// A number for each of 1, x, y, z, and their products.
  using Terms = std::array<double, size>;

  static Terms terms_at(const Vector<double>& offset);

  void add(const Terms& terms, double weight);
  /// After the last point.
  void factor();
  /// The coefficients, from Σ weight · value · terms.
  Terms solve(Terms sums) const;

 private:
  std::array<Terms, size> lower_{};
};

}  // namespace advecta::internal
