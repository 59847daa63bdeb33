#include "analysis/minimise.hpp"

#include <nlopt.h>

#include <Eigen/Cholesky>
#include <exception>
#include <memory>

namespace advecta::internal {
namespace {

using Optimiser = std::unique_ptr<nlopt_opt_s, decltype(&nlopt_destroy)>;

Optimiser make_optimiser(nlopt_algorithm algorithm, Eigen::Index size, int evaluations) {
  Optimiser optimiser(nlopt_create(algorithm, static_cast<unsigned>(size)), nlopt_destroy);
  nlopt_set_maxeval(optimiser.get(), evaluations);
  return optimiser;
}

/// Minimise |y − target|²/2 subject to limits + slopes · y ≤ 0.
struct Projection {
  Eigen::VectorXd target;
  Eigen::VectorXd limits;
  Eigen::Matrix<double, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor> slopes;

  static double cost(unsigned size, const double* y, double* gradient, void* self) {
    const Eigen::VectorXd offset =
        Eigen::VectorXd::Map(y, size) - static_cast<Projection*>(self)->target;
    if (gradient != nullptr) Eigen::VectorXd::Map(gradient, size) = offset;
    return offset.squaredNorm() / 2;
  }

  static void constraints(unsigned count, double* values, unsigned size, const double* y,
                          double* gradient, void* self) {
    const Projection& p = *static_cast<Projection*>(self);
    Eigen::VectorXd::Map(values, count) =
        p.limits + p.slopes.lazyProduct(Eigen::VectorXd::Map(y, size));
    if (gradient != nullptr) std::copy_n(p.slopes.data(), p.slopes.size(), gradient);
  }
};

}  // namespace

void minimise_by_simplex(std::vector<double> start, double step, int evaluations,
                         const std::function<double(std::span<const double>)>& cost) {
  const Optimiser optimiser = make_optimiser(NLOPT_LN_NELDERMEAD, std::ssize(start), evaluations);
  // NLopt is written in C, so no exception may pass through it.
  std::exception_ptr failure;
  auto function = [&](std::span<const double> x) {
    try {
      return cost(x);
    } catch (...) {
      failure = std::current_exception();
      nlopt_force_stop(optimiser.get());
      return 0.0;
    }
  };
  nlopt_set_min_objective(
      optimiser.get(),
      [](unsigned size, const double* x, double* /*gradient*/, void* data) {
        return (*static_cast<decltype(function)*>(data))({x, size});
      },
      &function);
  nlopt_set_initial_step1(optimiser.get(), step);
  double best = 0;
  nlopt_optimize(optimiser.get(), start.data(), &best);
  if (failure) std::rethrow_exception(failure);
}

// In y = Lᵀx, where L Lᵀ is the Hessian, the problem is a projection, and SLSQP's first step solves
// it however stiff the residuals are.
Eigen::VectorXd LeastSquaresStep::solve() const {
  const Eigen::Index size = jacobian.cols();
  const Eigen::MatrixXd identity = Eigen::MatrixXd::Identity(size, size);
  const Eigen::MatrixXd hessian = jacobian.transpose().lazyProduct(jacobian) + damping * identity;
  const Eigen::MatrixXd to_x = hessian.llt().matrixU().solve(identity);

  Projection projection;
  projection.target =
      -to_x.transpose().lazyProduct(jacobian.transpose().lazyProduct(residuals).eval());
  projection.limits.resize(limits.size() + 2 * size);
  projection.limits << limits, lower, -upper;
  projection.slopes.resize(projection.limits.size(), size);
  projection.slopes << slopes.lazyProduct(to_x), -to_x, to_x;

  const Optimiser optimiser = make_optimiser(NLOPT_LD_SLSQP, size, 20);
  nlopt_set_min_objective(optimiser.get(), Projection::cost, &projection);
  const std::vector<double> tolerances(projection.limits.size(), 1e-9);
  nlopt_add_inequality_mconstraint(optimiser.get(), static_cast<unsigned>(tolerances.size()),
                                   Projection::constraints, &projection, tolerances.data());
  nlopt_set_xtol_rel(optimiser.get(), 1e-8);
  Eigen::VectorXd y = Eigen::VectorXd::Zero(size);
  double best = 0;
  nlopt_optimize(optimiser.get(), y.data(), &best);  // on failure, y is the best point reached
  return to_x.lazyProduct(y).cwiseMax(lower).cwiseMin(upper);
}

}  // namespace advecta::internal
