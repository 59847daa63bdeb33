// Products with a constant integer matrix, in which the zeros and ones cost nothing.
#pragma once

#include <type_traits>
#include <utility>

#include <algorithm>
#include "advecta/internal/lattice/moment_matrix.hpp"

namespace advecta::internal {

template <int i>
using Population = std::integral_constant<int, i>;

template <class Body, int... i>
ADVECTA_INLINE void unrolled(Body& body, std::integer_sequence<int, i...> /*indices*/) {
  (body(std::integral_constant<int, i>{}), ...);
}

/// Calls `body(i)` for i = 0 … count − 1, with `i` usable in constant expressions.
template <int count, class Body>
ADVECTA_INLINE void unrolled(Body body) {
  unrolled(body, std::make_integer_sequence<int, count>{});
}

/// The index of the n-th label that is `wanted`.
template <std::size_t size>
constexpr int nth_labelled(const std::array<int, size>& labels, int wanted, int n) {
  int i = 0;
  while (labels[i] != wanted || n-- > 0) ++i;
  return i;
}

template <const auto& labels, int wanted, class Body, int... n>
ADVECTA_INLINE void where([[maybe_unused]] Body& body,
                          std::integer_sequence<int, n...> /*matches*/) {
  (body(std::integral_constant<int, nth_labelled(labels, wanted, n)>{}), ...);
}

/// As `unrolled`, for the indices whose label is `wanted`. The others cost the compiler nothing.
template <const auto& labels, int wanted, class Body>
ADVECTA_INLINE void where(Body body) {
  constexpr int count = std::count(labels.begin(), labels.end(), wanted);
  where<labels, wanted>(body, std::make_integer_sequence<int, count>{});
}

/// The non-zero entries of a matrix, row by row.
struct SparseMatrix {
  struct Element {
    int row = 0;
    int column = 0;
    int weight = 0;
    bool opens_row = false;
  };
  std::array<Element, std::size_t{4} * max_populations> terms{};
  int count = 0;

  template <std::size_t size>
  constexpr explicit SparseMatrix(const IntMatrix<size>& matrix) {
    for (int row = 0; row < int{size}; ++row) {
      // A weight of one opens the row where there is one, which saves a multiplication. The others
      // keep their order, so that rows which begin alike share that work.
      const std::array<int, size>& weights = matrix[row];
      const auto one =
          static_cast<std::size_t>(std::find(weights.begin(), weights.end(), 1) - weights.begin());
      const int start = count;
      if (one < size) terms[count++] = {row, static_cast<int>(one), 1, true};
      for (std::size_t column = 0; column < size; ++column) {
        if (weights[column] == 0 || column == one) continue;
        terms[count] = {row, static_cast<int>(column), weights[column], count == start};
        ++count;
      }
    }
  }
};

template <int row, int column, int weight, bool opens_row, class Real, class Values>
ADVECTA_INLINE void add_term(Values& result, const Values& x) {
  if constexpr (opens_row) {
    result[row] = weight == 1 ? x[column] : Real{weight} * x[column];
  } else if constexpr (weight == 1) {
    result[row] += x[column];
  } else if constexpr (weight == -1) {
    result[row] -= x[column];
  } else {
    result[row] += Real{weight} * x[column];
  }
}

template <const SparseMatrix& matrix, class Real, class Values, int... i>
ADVECTA_INLINE Values multiply(const Values& x, std::integer_sequence<int, i...> /*terms*/) {
  Values result{};
  (add_term<matrix.terms[i].row, matrix.terms[i].column, matrix.terms[i].weight,
            matrix.terms[i].opens_row, Real>(result, x),
   ...);
  return result;
}

template <const SparseMatrix& matrix, class Real, class Values>
ADVECTA_INLINE Values multiply(const Values& x) {
  return multiply<matrix, Real>(x, std::make_integer_sequence<int, matrix.count>{});
}

}  // namespace advecta::internal
