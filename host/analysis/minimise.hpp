// The two optimisers that the analysis takes from NLopt. Both are deterministic.
#pragma once

#include <Eigen/Core>
#include <functional>
#include <span>
#include <vector>

namespace advecta::internal {

/// Nelder and Mead's search. The caller keeps the best point that it is shown.
void minimise_by_simplex(std::vector<double> start, double step, int evaluations,
                         const std::function<double(std::span<const double>)>& cost);

/// Minimise |residuals + jacobian · x|² + damping · |x|² subject to limits + slopes · x ≤ 0 and
/// lower ≤ x ≤ upper.
struct LeastSquaresStep {
  Eigen::VectorXd residuals;
  Eigen::MatrixXd jacobian;
  double damping = 0;
  Eigen::VectorXd limits;
  Eigen::MatrixXd slopes;
  Eigen::VectorXd lower;
  Eigen::VectorXd upper;

  Eigen::VectorXd solve() const;
};

}  // namespace advecta::internal
