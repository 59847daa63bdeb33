// A descent of the predicted error that stays within limits on stability.
#pragma once

#include <functional>
#include <limits>

#include "analysis/stability.hpp"
#include "tuning/error_model.hpp"

namespace advecta::internal {

/// The parameters and rates that may change, as coordinates in which a unit step is a large one.
class SearchSpace {
 public:
  /// Sets the values that depend on the free ones.
  using Rule = std::function<void(Scheme&)>;

  SearchSpace(const Regime& regime, std::vector<Parameter> parameters, std::vector<Group> groups,
              Rule rule = {});

  Index size() const { return std::ssize(parameters_) + std::ssize(groups_); }
  Scheme moved(Scheme scheme, const Eigen::VectorXd& step) const;
  /// The steps from `scheme` that reach the bounds.
  std::pair<Eigen::VectorXd, Eigen::VectorXd> room(const Scheme& scheme) const;

 private:
  double transport_;
  double most_sigma_;
  std::vector<Parameter> parameters_;
  std::vector<Group> groups_;
  Rule rule_;
  std::vector<double> units_;  ///< of the parameters
};

/// Numbers that must not be positive, and how each variation of the scheme changes them.
using Limits = std::function<Residuals(const Scheme& scheme, std::span<const Scheme> variations)>;

/// Keeps the proof of stability, `contraction_margins`, at each velocity.
Limits proof_limits(std::vector<Vector<double>> velocities);

/// Keeps each of `modes` damped by `margin · damping_scale(k)`.
Limits mode_limits(std::vector<Mode> modes, double margin);

/// Levenberg and Marquardt's method. `start` may violate the limits; if no step can mend that, the
/// result does too.
Scheme descend(const SearchSpace& space, const ErrorModel& errors, const Limits& limits,
               Scheme start, int iterations);

struct Verified {
  Scheme scheme;
  Stability stability;
};

struct StableSearch {
  int rounds = 5;
  double fineness = 2;  ///< of the last scan
  /// The search gives up once it settles above this error.
  double to_beat = std::numeric_limits<double>::infinity();
};

/// Descends, scans the zone, adds the modes that it finds too weakly damped to the limits, and
/// descends again. What it returns has passed a finer scan than the ones that guided it.
std::optional<Verified> descend_while_stable(const SearchSpace& space, const ErrorModel& errors,
                                             const Regime& regime, Scheme start,
                                             const StableSearch& budget);

}  // namespace advecta::internal
