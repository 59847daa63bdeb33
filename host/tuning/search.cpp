#include "tuning/search.hpp"

#include <Eigen/LU>
#include <algorithm>
#include <cmath>

#include "analysis/minimise.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal {
namespace {

constexpr double nudge = 1e-6;

std::vector<Scheme> variations_of(const SearchSpace& space, const Scheme& scheme) {
  std::vector<Scheme> variations;
  for (Index i = 0; i < space.size(); ++i) {
    variations.push_back(space.moved(scheme, nudge * Eigen::VectorXd::Unit(space.size(), i)));
  }
  return variations;
}

double violation(const Eigen::VectorXd& limits) {
  return limits.size() == 0 ? 0 : std::max(0.0, limits.maxCoeff());
}

/// ∂|λ|/∂E for an eigenvalue of E, from its two eigenvectors, found by inverse iteration.
ComplexMatrix modulus_gradient(const ComplexMatrix& step, Complex eigenvalue) {
  const Index size = step.rows();
  const ComplexMatrix inverse =
      (step - eigenvalue * (1 + 1e-10) * ComplexMatrix::Identity(size, size))
          .partialPivLu()
          .inverse();
  const ComplexMatrix projector = inverse / inverse.trace();
  return std::conj(eigenvalue) / std::abs(eigenvalue) * projector.transpose();
}

}  // namespace

SearchSpace::SearchSpace(const Regime& regime, std::vector<Parameter> parameters,
                         std::vector<Group> groups, Rule rule)
    : transport_(regime.transport),
      // A slow moment takes populations far from the cell's value, where the bounds act on them.
      most_sigma_(regime.on_links ? 1.5 : 30),
      parameters_(std::move(parameters)),
      groups_(std::move(groups)),
      rule_(std::move(rule)) {
  // A unit moves the weights by a set amount, at a brisk velocity in no special direction.
  const Scheme usual = Scheme::bgk(*regime.model, transport_);
  const Vector<double> brisk{0.3, 0.2, regime.model->dimensions == 3 ? 0.1 : 0};
  for (const Parameter parameter : parameters_) {
    Scheme other = usual;
    other.parameters[parameter] += 1;
    const CellValues before = usual.weights(brisk);
    const CellValues after = other.weights(brisk);
    double distance = 0;
    for (int i = 0; i < max_populations; ++i) distance += std::abs(after[i] - before[i]);
    units_.push_back(0.3 / distance);
  }
}

Scheme SearchSpace::moved(Scheme scheme, const Eigen::VectorXd& step) const {
  Index i = 0;
  for (const Parameter parameter : parameters_) {
    if (parameter == Parameter::alpha) {
      // α must keep c_s² positive, so it moves by a factor.
      const double sound_square =
          std::min(0.99, scheme.sound_speed_square() * std::exp(step[i] / 2));
      solve_for(scheme, parameter, std::mem_fn(&Scheme::sound_speed_square), sound_square);
    } else {
      scheme.parameters[parameter] += units_[i] * step[i];
    }
    ++i;
  }
  for (const Group group : groups_) scheme.sigma[group] *= std::exp(step[i++]);
  scheme.fit_rate(transport_);
  if (rule_) rule_(scheme);
  return scheme;
}

std::pair<Eigen::VectorXd, Eigen::VectorXd> SearchSpace::room(const Scheme& scheme) const {
  Eigen::VectorXd lower = Eigen::VectorXd::Constant(size(), -1);
  Eigen::VectorXd upper = Eigen::VectorXd::Constant(size(), 1);
  // Past these, a moment that relaxes hardly at all would remember every disturbance.
  const double own = scheme.sigma[scheme.model->transport_group()];
  const double least = std::min(0.01, own);
  const double most = std::max(most_sigma_, own);
  Index i = std::ssize(parameters_);
  for (const Group group : groups_) {
    lower[i] = std::clamp(std::log(least / scheme.sigma[group]), -1.0, 0.0);
    upper[i++] = std::clamp(std::log(most / scheme.sigma[group]), 0.0, 1.0);
  }
  return {lower, upper};
}

Limits proof_limits(std::vector<Vector<double>> velocities) {
  return [velocities = std::move(velocities)](const Scheme& scheme,
                                              std::span<const Scheme> variations) {
    const auto evaluate = [&](const Scheme& s) {
      const Index size = s.model->size - 1;
      Eigen::VectorXd values(size * std::ssize(velocities));
      for (Index v = 0; v < std::ssize(velocities); ++v) {
        const std::vector<double> margins = contraction_margins(s, velocities[v]);
        for (Index i = 0; i < size; ++i) values[v * size + i] = 1e-4 - margins[i];
      }
      return values;
    };
    Residuals limits{evaluate(scheme), {}};
    limits.changes.resize(limits.values.size(), std::ssize(variations));
    for (Index i = 0; i < std::ssize(variations); ++i) {
      limits.changes.col(i) = evaluate(variations[i]) - limits.values;
    }
    return limits;
  };
}

Limits mode_limits(std::vector<Mode> modes, double margin) {
  return [modes = std::move(modes), margin](const Scheme& scheme,
                                            std::span<const Scheme> variations) {
    constexpr Index watched = 3;  // the largest eigenvalues of each mode
    const Index count = watched * std::ssize(modes);
    Residuals limits{Eigen::VectorXd(count), Eigen::MatrixXd(count, std::ssize(variations))};
    parallel_for(std::ssize(modes), [&](Index n) {
      const Mode& mode = modes[n];
      const LinearScheme linear(scheme, mode.velocity);
      std::vector<RealMatrix> changes;
      for (const Scheme& variation : variations) {
        changes.emplace_back(LinearScheme(variation, mode.velocity).collision - linear.collision);
      }
      const ComplexMatrix step = linear.step(mode.k);
      ComplexVector values = eigenvalues(step);
      std::ranges::sort(values.data(), values.data() + values.size(), std::greater{},
                        [](Complex z) { return std::norm(z); });
      const double scale = damping_scale(mode.k);
      for (Index e = 0; e < watched; ++e) {
        limits.values[watched * n + e] = (std::abs(values[e]) - 1 - 1e-9) / scale + margin;
        if (changes.empty()) continue;
        const RealMatrix gradient =
            (linear.phases(mode.k).asDiagonal() * modulus_gradient(step, values[e])).real();
        for (Index v = 0; v < std::ssize(changes); ++v) {
          limits.changes(watched * n + e, v) = gradient.cwiseProduct(changes[v]).sum() / scale;
        }
      }
    });
    return limits;
  };
}

Scheme descend(const SearchSpace& space, const ErrorModel& errors, const Limits& limits,
               Scheme start, int iterations) {
  Scheme current = start;
  double damping = 1;
  for (int iteration = 0; iteration < iterations; ++iteration) {
    const std::vector<Scheme> variations = variations_of(space, current);
    const Residuals residuals = errors.residuals(current, variations);
    const Residuals here = limits(current, variations);
    const double error = residuals.values.norm();
    if (!(error > 1e-9) || !residuals.changes.allFinite() || !here.changes.allFinite()) break;
    const auto [lower, upper] = space.room(current);
    LeastSquaresStep problem{residuals.values / error,
                             residuals.changes / (nudge * error),
                             damping,
                             here.values,
                             here.changes / nudge,
                             lower,
                             upper};
    const double excess = violation(here.values);

    bool improved = false;
    double gain = 0;
    for (int attempt = 0; attempt < 6 && !improved; ++attempt) {
      problem.damping = damping;
      problem.residuals = residuals.values / error;
      problem.limits = here.values;
      // Each pass corrects the linear model by what the last one found it to miss, which bends the
      // step along curved valleys and curved limits.
      for (int pass = 0; pass < 3 && !improved; ++pass) {
        const Eigen::VectorXd step = problem.solve();
        const Scheme trial = space.moved(current, step);
        const Eigen::VectorXd trial_limits = limits(trial, {}).values;
        const Eigen::VectorXd trial_residuals = errors.residuals(trial).values / error;
        if (!trial_residuals.allFinite() || !trial.has_valid_rates()) break;
        const double trial_excess = violation(trial_limits);
        improved =
            excess > 0 ? trial_excess < excess : trial_excess == 0 && trial_residuals.norm() < 1;
        if (improved) {
          current = trial;
          gain = excess > 0 ? 1 : 1 - trial_residuals.norm();
        }
        problem.residuals = trial_residuals - problem.jacobian * step;
        problem.limits = trial_limits - problem.slopes * step;
        problem.limits.array() += 0.3 * trial_excess;
      }
      damping *= improved ? 0.3 : 5;
    }
    if (!improved || (gain < 1e-3 && damping < 1e-2)) break;
  }
  return current;
}

std::optional<Verified> descend_while_stable(const SearchSpace& space, const ErrorModel& errors,
                                             const Regime& regime, Scheme start,
                                             const StableSearch& budget) {
  // A flow has modes that no scheme damps, so it can ask for no margin.
  const double margin =
      regime.model->kind == Kind::flow ? 0 : std::min(0.3 * regime.transport, 0.02);
  std::vector<Mode> watched;
  std::vector<Scheme> passed;
  Scheme current = start;
  double last_error = errors.error(start);
  for (int round = 0; round < budget.rounds; ++round) {
    current = descend(space, errors, mode_limits(watched, margin), current, 6);
    const double error = errors.error(current);
    const bool settled = std::abs(error - last_error) < 0.03 * error;
    last_error = error;
    if (error > budget.to_beat && settled && round > 0) break;

    Stability stability = check_stability(current, regime.velocities, 0.4);
    if (stability.stable() && (settled || round + 1 == budget.rounds)) {
      stability = check_stability(current, regime.velocities, budget.fineness);
      if (stability.stable()) return Verified{current, stability};
    } else if (stability.stable()) {
      passed.push_back(current);
    }
    int added = 0;
    for (const Mode& peak : stability.peaks) {
      const bool weak = peak.grows() || peak.radius > 1 - margin * damping_scale(peak.k);
      if (weak && added++ < 5) watched.push_back(peak);
    }
  }
  if (passed.empty() || errors.error(passed.back()) > budget.to_beat) return std::nullopt;
  const Stability stability = check_stability(passed.back(), regime.velocities, budget.fineness);
  return stability.stable() ? std::optional(Verified{passed.back(), stability}) : std::nullopt;
}

}  // namespace advecta::internal
