// The middle of a collision, between the harmonics on the way in and those on the way out.
//
// With h the harmonics, R the radial factor of M, N the norms of M's rows, S the rates, E the
// equilibrium, t its terms and Δt what a source or a force adds to them, the way out starts from
//
//     k = Rᵀ N⁻¹ ((1 − S) R h + S E t + E Δt).
//
// The host multiplies these matrices. Most entries of the product are zero for any scheme, and the
// compiler finds out which by multiplying them for one that has nothing special about it.
#pragma once

#include "advecta/internal/lattice/models.hpp"
#include "advecta/internal/lattice/moment_matrix.hpp"

namespace advecta::internal {

/// The entries of a matrix that can differ from zero, row by row.
struct Pattern {
  static constexpr int capacity = 88;
  std::array<int, capacity> row{};
  std::array<int, capacity> column{};
  int count = 0;
};

template <class Model>
struct Relaxation {
  using M = MomentMatrix<typename Model::Lattice>;
  static constexpr int size = Model::Lattice::size;
  static constexpr int conserved = conserved_count<Model>;

  /// The columns are for h, then t, then Δt.
  static constexpr int first_term = size;
  static constexpr int first_added = first_term + term_count;
  using Row = std::array<double, first_added + term_count>;
  using Matrix = std::array<Row, size>;

  /// Each conserved moment stands in for one harmonic, its anchor. That has no column, and no row:
  /// it gets what the others leave of the moment, so the rounding of the weights cannot bias it.
  static constexpr int anchor(int moment) {
    int harmonic = 0;
    while (M::radial[moment][harmonic] != 1) ++harmonic;
    return harmonic;
  }

  static constexpr Matrix matrix(const std::array<double, max_populations>& rates,
                                 const PerParameter<double>& parameters) {
    Matrix moments{};
    for (int k = 0; k < size; ++k) {
      for (int h = 0; h < size; ++h) moments[k][h] = (1 - rates[k]) * M::radial[k][h];
    }
    for (int t = 0; t < term_count; ++t) {
      EnumArray<Term, double, term_count> only;
      only.values[t] = 1;
      const auto equilibrium = Model::equilibrium(parameters, only);
      for (int k = 0; k < size; ++k) {
        moments[k][first_term + t] = rates[k] * equilibrium[k];
        // A force adds no mass.
        if (t > 0 || Model::kind == Kind::scalar) moments[k][first_added + t] = equilibrium[k];
      }
    }
    Matrix result{};
    for (int h = 0; h < size; ++h) {
      for (int k = 0; k < size; ++k) {
        for (std::size_t i = 0; i < Row{}.size() && M::radial[k][h] != 0; ++i) {
          result[h][i] += M::radial[k][h] * moments[k][i] / M::norms[k][k];
        }
      }
    }
    return without_anchors(result);
  }

  /// For a scalar with no source, whose terms are all multiples of its density.
  static constexpr Matrix at_velocity(Matrix matrix, const Vector<double>& velocity) {
    const auto unit = Terms<double>::carried(1, velocity);
    for (Row& row : matrix) {
      double sum = 0;
      for (int t = 0; t < term_count; ++t) {
        sum += unit[Term{t}] * std::exchange(row[first_term + t], 0);
        row[first_added + t] = 0;
      }
      row[first_term] = sum;
    }
    return matrix;
  }

 private:
  static constexpr Matrix without_anchors(Matrix matrix) {
    for (int k = 0; k < conserved; ++k) {
      matrix[anchor(k)] = {};
      for (Row& row : matrix) {
        const double weight = row[anchor(k)];
        row[first_term + k] += weight;
        for (int h = 0; h < size; ++h) row[h] -= weight * M::radial[k][h];
      }
    }
    return matrix;
  }
};

namespace derive {

/// `uniform` asks for the pattern of `at_velocity`.
template <class Model>
constexpr Pattern pattern(bool uniform) {
  using R = Relaxation<Model>;
  const auto arbitrary = [](int i) { return 1 / (0.6180339887 + 0.2718281828 * i * i); };
  std::array<double, max_populations> rates{};
  for (int k = R::conserved; k < R::size; ++k)
    rates[k] = arbitrary(static_cast<int>(Model::Lattice::groups[k]));
  PerParameter<double> parameters{};
  for (int i = 0; i < std::ssize(parameter_names); ++i) parameters.values[i] = 1 + arbitrary(i);
  typename R::Matrix matrix = R::matrix(rates, parameters);
  if (uniform) matrix = R::at_velocity(matrix, {arbitrary(0), arbitrary(1), arbitrary(2)});

  Pattern result;
  constexpr double rounding = 1e-13;
  for (int row = 0; row < R::size; ++row) {
    for (int column = 0; column < std::ssize(matrix[row]); ++column) {
      if (-rounding < matrix[row][column] && matrix[row][column] < rounding) continue;
      result.row[result.count] = row;
      result.column[result.count++] = column;
    }
  }
  return result;
}

}  // namespace derive

template <class Model, bool uniform>
inline constexpr Pattern relaxation_pattern = derive::pattern<Model>(uniform);

}  // namespace advecta::internal
