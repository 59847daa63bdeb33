// A scheme linearised about a uniform state, as matrices that act on the populations.
#pragma once

#include <Eigen/Core>
#include <complex>

#include "core/scheme.hpp"

namespace advecta::internal {

using Complex = std::complex<double>;

template <class T>
using SmallMatrix =
    Eigen::Matrix<T, Eigen::Dynamic, Eigen::Dynamic, 0, max_populations, max_populations>;
template <class T>
using SmallVector = Eigen::Matrix<T, Eigen::Dynamic, 1, 0, max_populations, 1>;
using RealMatrix = SmallMatrix<double>;
using ComplexMatrix = SmallMatrix<Complex>;
using ComplexVector = SmallVector<Complex>;

/// W stands for the conserved moments: density, and for a flow also momentum.
struct LinearScheme {
  LinearScheme(const Scheme& scheme, const Vector<double>& velocity);

  /// exp(−i k·c) for each population: what streaming does to the wave exp(i k·x).
  ComplexVector phases(const Vector<double>& k) const;
  /// One step of that wave.
  ComplexMatrix step(const Vector<double>& k) const;
  double spectral_radius(const Vector<double>& k) const;

  const Model* model;
  RealMatrix conserved;    ///< W = conserved · f
  RealMatrix collision;    ///< f* = collision · f
  RealMatrix equilibrium;  ///< f = equilibrium · W + Σ slope[a] · ∂W/∂a + second derivatives
  Vector<RealMatrix> slope;
};

/// M, or its inverse, as a matrix.
RealMatrix to_matrix(const std::vector<CellValues>& rows);

ComplexVector eigenvalues(const ComplexMatrix& matrix);

}  // namespace advecta::internal
