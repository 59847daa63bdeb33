// A given velocity of the form f(x, y, z) · g(t).
#pragma once

#include "expression/quadrature.hpp"
#include "plan/plan.hpp"

namespace advecta::internal {

/// A device holds the velocity at the peak of g, and multiplies it by a gain.
struct Pulse {
  Velocity at_peak;
  Expression gain;  ///< of the time; it lies between −1 and 1
  Quadrature quadrature;

  /// In the step that has its middle at this time.
  double mean_gain(double time, double step) const;
};

/// Nothing if the part's velocity has another form, or g has no bound that the lattice can carry.
std::optional<Pulse> find_pulse(const Plan& plan, int part);

}  // namespace advecta::internal
