#include "tuning/error_model.hpp"

#include <Eigen/Geometry>
#include <cmath>

#include "parallel/threads.hpp"
#include "tuning/matrix_power.hpp"

namespace advecta::internal {
namespace {

/// The conserved moments of a unit wave: density, or momentum across k. In 3-D, the waves take
/// turns among the directions across k.
ComplexVector polarisation(const Model& model, const Vector<double>& k, Index turn) {
  ComplexVector moments = ComplexVector::Zero(model.conserved);
  if (model.kind == Kind::scalar) return moments.setOnes();
  const Eigen::Vector3d along = Eigen::Vector3d(k.data()).normalized();
  Eigen::Vector3d across(-along[1], along[0], 0);
  if (model.dimensions == 3) {
    constexpr double golden_angle = 2.399963229728653;
    across =
        Eigen::AngleAxisd(golden_angle * static_cast<double>(turn), along) * along.unitOrthogonal();
  }
  moments.tail(model.dimensions) = across.head(model.dimensions).cast<Complex>();
  return moments;
}

ComplexVector initial_populations(const LinearScheme& linear, Start start, const Vector<double>& k,
                                  const ComplexVector& moments) {
  ComplexMatrix spread = linear.equilibrium.cast<Complex>();
  for (int axis = 0; axis < 3 && start == Start::consistent; ++axis) {
    // What the engine's fourth-order difference makes of i k.
    const Complex derivative(0, (8 * std::sin(k[axis]) - std::sin(2 * k[axis])) / 6);
    spread += derivative * linear.slope[axis];
  }
  return spread.lazyProduct(moments);
}

LinearScheme difference_of(LinearScheme a, const LinearScheme& b) {
  a.collision -= b.collision;
  a.equilibrium -= b.equilibrium;
  for (int axis = 0; axis < 3; ++axis) a.slope[axis] -= b.slope[axis];
  return a;
}

}  // namespace

ErrorModel::ErrorModel(const Regime& regime, int waves)
    : regime_(regime), waves_(sample_spectrum(regime, waves)) {
  if (regime.uniform) {
    velocities_ = {regime.velocity};
    return;
  }
  // Directions that between them stand for all, given the lattice's symmetry.
  const double speed = std::sqrt(dot(regime.velocity, regime.velocity));
  for (Eigen::Vector3d direction :
       {Eigen::Vector3d(5, 1, 1), {2, -5, 1}, {-3, 1, 4}, {4, 4, -3}, {-1, -4, -4}}) {
    if (regime.model->dimensions == 2) direction[2] = 0;
    direction *= speed / direction.norm();
    velocities_.push_back({direction[0], direction[1], direction[2]});
  }
}

Residuals ErrorModel::residuals(const Scheme& scheme, std::span<const Scheme> variations) const {
  std::vector<std::vector<LinearScheme>>
      linearised;  // for each velocity: the scheme, and what its variations add
  for (const Vector<double>& velocity : velocities_) {
    std::vector<LinearScheme>& all = linearised.emplace_back(1, LinearScheme(scheme, velocity));
    for (const Scheme& variation : variations)
      all.push_back(difference_of({variation, velocity}, all.front()));
  }

  const Index count = 2 * std::ssize(waves_);
  Residuals result{Eigen::VectorXd(count), Eigen::MatrixXd(count, std::ssize(variations))};
  parallel_for(std::ssize(waves_), [&, power = MatrixPower()](Index n) mutable {
    const Vector<double>& k = waves_[n].k;
    const Index turn = n % std::ssize(velocities_);
    const LinearScheme& linear = linearised[turn].front();
    const auto varied = std::span(linearised[turn]).subspan(1);
    const ComplexVector moments = polarisation(*linear.model, k, n);
    const ComplexVector start = initial_populations(linear, regime_.start, k, moments);
    const ComplexVector probe = linear.conserved.transpose().lazyProduct(moments);
    power.raise(linear.step(k), regime_.steps, start);
    const Complex exact =
        std::exp(static_cast<double>(regime_.steps) *
                 Complex(-regime_.transport * dot(k, k), -dot(k, velocities_[turn])));
    const auto put = [&](auto column, Complex value) {
      column[2 * n] = std::sqrt(waves_[n].weight) * value.real();
      column[2 * n + 1] = std::sqrt(waves_[n].weight) * value.imag();
    };
    put(result.values.col(0), probe.cwiseProduct(power.result()).sum() - exact);
    if (varied.empty()) return;

    const MatrixPower::Gradient gradient = power.gradient(probe);
    const ComplexMatrix by_collision = linear.phases(k).asDiagonal() * gradient.step;
    const RealMatrix real = by_collision.real();
    const RealMatrix imaginary = by_collision.imag();
    for (Index v = 0; v < std::ssize(varied); ++v) {
      const RealMatrix& change = varied[v].collision;
      put(result.changes.col(v),
          Complex(real.cwiseProduct(change).sum(), imaginary.cwiseProduct(change).sum()) +
              gradient.start.cwiseProduct(initial_populations(varied[v], regime_.start, k, moments))
                  .sum());
    }
  });
  return result;
}

}  // namespace advecta::internal
