#include "analysis/split_matrix.hpp"

#include <cmath>
#include <cstring>
#include <numeric>

namespace advecta::internal {
namespace {

using Four [[gnu::vector_size(32)]] = double;

template <int fours>
[[gnu::always_inline]] inline void add_sum(const SplitVector* columns, int count,
                                           const SplitVector& factors, SplitVector& sum) {
  std::array<std::array<Four, fours>, 2> parts;
  std::memcpy(&parts[0], &sum.real, sizeof parts[0]);
  std::memcpy(&parts[1], &sum.imaginary, sizeof parts[1]);
  for (int k = 0; k < count; ++k) {
#pragma GCC unroll 8
    for (int i = 0; i < fours; ++i) {
      Four real;
      Four imaginary;
      std::memcpy(&real, &columns[k].real[4 * i], sizeof real);
      std::memcpy(&imaginary, &columns[k].imaginary[4 * i], sizeof imaginary);
      parts[0][i] += real * factors.real[k] - imaginary * factors.imaginary[k];
      parts[1][i] += real * factors.imaginary[k] + imaginary * factors.real[k];
    }
  }
  std::memcpy(&sum.real, &parts[0], sizeof parts[0]);
  std::memcpy(&sum.imaginary, &parts[1], sizeof parts[1]);
}

/// Both versions give the same bits, since neither fuses a product with a sum.
#if defined(__x86_64__) && !defined(__clang__)
[[gnu::target_clones("avx", "default")]]
#endif
void add_sum_of_any_size(const SplitVector* columns, int count, int size, const SplitVector& factors, SplitVector& sum) {
  if (size <= 8) {
    add_sum<2>(columns, count, factors, sum);
  } else if (size <= 12) {
    add_sum<3>(columns, count, factors, sum);
  } else if (size <= 16) {
    add_sum<4>(columns, count, factors, sum);
  } else {
    add_sum<SplitVector::room / 4>(columns, count, factors, sum);
  }
}

double log_norm(const SplitMatrix& matrix, int size) {
  std::array<double, SplitVector::room> squares{};
  for (int j = 0; j < size; ++j) {
#pragma omp simd
    for (int i = 0; i < SplitVector::room; ++i)
      squares[i] +=
          matrix[j].real[i] * matrix[j].real[i] + matrix[j].imaginary[i] * matrix[j].imaginary[i];
  }
  return std::log(std::accumulate(squares.begin(), squares.end(), 1e-300)) / 2;
}

}  // namespace

void add_columns(const SplitVector* columns, int count, int size, const SplitVector& factors,
                 SplitVector& sum) {
  add_sum_of_any_size(columns, count, size, factors, sum);
}

void add_product(const SplitMatrix& a, const SplitMatrix& b, int size, SplitMatrix& sum) {
  for (int j = 0; j < size; ++j) add_columns(a.data(), size, size, b[j], sum[j]);
}

SplitVector times(const SplitMatrix& matrix, const SplitVector& x, int size) {
  SplitVector product{};
  add_columns(matrix.data(), size, size, x, product);
  return product;
}

SplitMatrix transposed(const SplitMatrix& matrix, int size) {
  SplitMatrix result{};
  for (int j = 0; j < size; ++j) {
    for (int i = 0; i < size; ++i) {
      result[i].real[j] = matrix[j].real[i];
      result[i].imaginary[j] = matrix[j].imaginary[i];
    }
  }
  return result;
}

SplitVector split_vector(const ComplexVector& x) {
  SplitVector result{};
  for (Index i = 0; i < x.size(); ++i) {
    result.real[i] = x[i].real();
    result.imaginary[i] = x[i].imag();
  }
  return result;
}

ComplexVector joined(const SplitVector& x, int size) {
  return ComplexVector::NullaryExpr(size,
                                    [&](Index i) { return Complex(x.real[i], x.imaginary[i]); });
}

SplitMatrix split_matrix(const ComplexMatrix& matrix) {
  SplitMatrix result{};
  for (Index j = 0; j < matrix.cols(); ++j) result[j] = split_vector(matrix.col(j));
  return result;
}

/// The norm of the power n is within a modest factor of radiusⁿ, which counts for little once that
/// is far from one.
double estimate_spectral_radius(const ComplexMatrix& matrix) {
  const auto size = static_cast<int>(matrix.rows());
  std::array<SplitMatrix, 2> powers{split_matrix(matrix)};
  double last = log_norm(powers[0], size);
  for (int level = 0;; ++level) {
    const SplitMatrix& power = powers[level % 2];
    SplitMatrix& square = powers[1 - level % 2] = {};
    add_product(power, power, size, square);
    const double next = log_norm(square, size);
    if (!(std::abs(next) < 30) || level == 40) return std::exp(std::ldexp(next - last, -level));
    last = next;
  }
}

}  // namespace advecta::internal
