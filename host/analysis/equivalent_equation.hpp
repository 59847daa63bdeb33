// The partial differential equation that a scheme really solves, as in the paper's section 3.
// EquivalentEquation.MatchesTheReferenceValues tests it.
#pragma once

#include "analysis/polynomial.hpp"
#include "core/scheme.hpp"

namespace advecta::internal {

/// Each value of a scheme, as a number or as a symbol.
struct ExactScheme {
  /// Everything is a symbol.
  explicit ExactScheme(const Model& of);
  ExactScheme(const Scheme& scheme, const Vector<double>& background);

  const Model* model;
  PerParameter<Polynomial> parameters;
  PerGroup<Polynomial> sigma;
  Vector<Polynomial> velocity;
};

using PolynomialMatrix = std::vector<std::vector<Polynomial>>;

/// ∂W/∂t = Σ coefficient · (derivative of W), where W is the density, or density and momentum
/// linearised about the velocity.
struct EquationTerm {
  Vector<int> derivative{};  ///< how often along each axis
  PolynomialMatrix coefficient;
};

/// The Taylor expansion ("Berlin") algorithm, in exact arithmetic. The terms are in order of their
/// derivatives, and none is zero.
std::vector<EquationTerm> equivalent_equation(const ExactScheme& scheme, int order);

}  // namespace advecta::internal
