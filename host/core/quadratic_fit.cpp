#include "core/quadratic_fit.hpp"

#include <cmath>

namespace advecta::internal {

QuadraticFit::Terms QuadraticFit::terms_at(const Vector<double>& offset) {
  const auto [x, y, z] = offset;
  return {1, x, y, z, x * x, y * y, z * z, x * y, y * z, z * x};
}

void QuadraticFit::add(const Terms& terms, double weight) {
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j <= i; ++j) lower_[i][j] += weight * terms[i] * terms[j];
  }
}

/// L D Lᵀ. An infinite pivot drops its term.
void QuadraticFit::factor() {
  for (int i = 0; i < size; ++i) {
    const double whole = lower_[i][i];
    Terms undivided{};
    for (int j = 0; j < i; ++j) {
      undivided[j] = lower_[i][j];
      for (int k = 0; k < j; ++k) undivided[j] -= undivided[k] * lower_[j][k];
      lower_[i][j] = undivided[j] / lower_[j][j];
      lower_[i][i] -= undivided[j] * lower_[i][j];
    }
    if (!(lower_[i][i] > 1e-4 * whole)) lower_[i][i] = INFINITY;
  }
}

QuadraticFit::Terms QuadraticFit::solve(Terms sums) const {
  for (int i = 0; i < size; ++i) {
    for (int j = 0; j < i; ++j) sums[i] -= lower_[i][j] * sums[j];
  }
  for (int i = size - 1; i >= 0; --i) {
    sums[i] /= lower_[i][i];
    for (int j = i + 1; j < size; ++j) sums[i] -= lower_[j][i] * sums[j];
  }
  return sums;
}

}  // namespace advecta::internal
