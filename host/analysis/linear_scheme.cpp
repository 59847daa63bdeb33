#include "analysis/linear_scheme.hpp"

#include <Eigen/Eigenvalues>

#include "analysis/linearise.hpp"
#include "analysis/start_slopes.hpp"

namespace advecta::internal {

RealMatrix to_matrix(const std::vector<CellValues>& rows) {
  const Index size = std::ssize(rows);
  return RealMatrix::NullaryExpr(size, size, [&](Index i, Index j) { return rows[i][j]; });
}

LinearScheme::LinearScheme(const Scheme& scheme, const Vector<double>& velocity)
    : model(scheme.model) {
  const int size = model->size;
  const RealMatrix moments = to_matrix(model->matrix);
  const RealMatrix inverse = to_matrix(model->inverse);
  conserved = moments.topRows(model->conserved);

  RealMatrix equilibrium_moments(size, model->conserved);
  for (int w = 0; w < model->conserved; ++w) {
    const CellValues column = equilibrium_derivative(
        [&](double rho, const Vector<double>& j, const Vector<double>& u) {
          return model->equilibrium(scheme.parameters, rho, j, u);
        },
        model->kind, velocity, w);
    for (int k = 0; k < size; ++k) equilibrium_moments(k, w) = column[k];
  }
  equilibrium = inverse.lazyProduct(equilibrium_moments);

  RealMatrix relaxed = inverse;  // M⁻¹ S
  RealMatrix delayed = inverse;  // M⁻¹ S⁻¹, on the moments that relax
  for (int k = 0; k < size; ++k) {
    relaxed.col(k) *= scheme.rate(k);
    delayed.col(k) *= k < model->conserved ? 0 : 1 / scheme.rate(k);
  }
  const RealMatrix departure = moments - equilibrium_moments.lazyProduct(conserved);
  collision = RealMatrix::Identity(size, size) - relaxed.lazyProduct(departure);

  // m − m_eq = −S⁻¹ M (∂t + c·∇) f_eq, with ∂t W from the first-order equation.
  for (int axis = 0; axis < 3; ++axis) {
    RealMatrix flux = equilibrium;
    for (int i = 0; i < size; ++i) flux.row(i) *= model->velocities[i][axis];
    const RealMatrix driving = departure.lazyProduct(flux);
    slope[axis] = -delayed.lazyProduct(driving);
  }
}

ComplexVector LinearScheme::phases(const Vector<double>& k) const {
  ComplexVector result(model->size);
  for (int i = 0; i < model->size; ++i) {
    const Vector<int>& c = model->velocities[i];
    result[i] = std::polar(1.0, -(k[0] * c[0] + k[1] * c[1] + k[2] * c[2]));
  }
  return result;
}

ComplexMatrix LinearScheme::step(const Vector<double>& k) const {
  return phases(k).asDiagonal() * collision.cast<Complex>();
}

double LinearScheme::spectral_radius(const Vector<double>& k) const {
  return eigenvalues(step(k)).cwiseAbs().maxCoeff();
}

std::vector<CellValues> start_slopes(const Scheme& scheme, const Vector<double>& velocity,
                                     int axis) {
  const RealMatrix slope = LinearScheme(scheme, velocity).slope[axis];
  std::vector<CellValues> columns(slope.cols());
  for (Index w = 0; w < slope.cols(); ++w) {
    for (Index i = 0; i < slope.rows(); ++i) columns[w][i] = slope(i, w);
  }
  return columns;
}

ComplexVector eigenvalues(const ComplexMatrix& matrix) {
  Eigen::ComplexSchur<ComplexMatrix> schur(matrix, false);
  if (schur.info() != Eigen::Success) {
    // The QR iteration can stall on an exact symmetry, which a tiny change breaks.
    ComplexMatrix nudged = matrix;
    for (Index i = 0; i < matrix.rows(); ++i) nudged(i, i) += 1e-14 * static_cast<double>(i);
    schur.setMaxIterations(100 * max_populations * max_populations).compute(nudged, false);
  }
  return schur.matrixT().diagonal();
}

}  // namespace advecta::internal
