// The error that a scheme will have made at the end of a run, from its action on plane waves.
#pragma once

#include "analysis/linear_scheme.hpp"
#include "tuning/spectrum.hpp"

namespace advecta::internal {

/// The error of each wave, times the root of its weight: the norm is the relative L2 error.
struct Residuals {
  Eigen::VectorXd values;
  /// The change of the values that each of the `variations` makes, to first order.
  Eigen::MatrixXd changes;
};

/// Takes all the steps of the run, from the start that the engine uses, so the kinetic modes and
/// the start's own error count too. A flow is judged on shear waves.
class ErrorModel {
 public:
  ErrorModel(const Regime& regime, int waves);

  /// `variations` are schemes near `scheme`.
  Residuals residuals(const Scheme& scheme, std::span<const Scheme> variations = {}) const;
  double error(const Scheme& scheme) const { return residuals(scheme).values.norm(); }

 private:
  Regime regime_;
  std::vector<Wave> waves_;
  std::vector<Vector<double>> velocities_;  ///< the waves take turns among them
};

}  // namespace advecta::internal
