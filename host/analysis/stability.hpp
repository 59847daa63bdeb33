// Linear stability, over the whole Brillouin zone.
#pragma once

#include "core/scheme.hpp"

namespace advecta::internal {

/// A plane wave on a uniform velocity, and the factor by which it can grow in a step.
struct Mode {
  Vector<double> k{};
  Vector<double> velocity{};
  double radius = 1;

  /// Rounding blurs a neutral mode by about this much.
  bool grows() const { return !(radius <= 1 + 1e-7); }
};

struct Stability {
  /// For a stable scheme this is the uniform state, k = 0, which neither grows nor decays.
  Mode worst;
  /// The least damped modes, worst first. Empty where stability is proven.
  std::vector<Mode> peaks;
  bool proven = false;

  bool stable() const { return !worst.grows(); }
};

double spectral_radius(const Scheme& scheme, const Vector<double>& velocity,
                       const Vector<double>& k);

/// Long waves are barely damped by any scheme, so growth is measured against this: k²/(1 + k²).
double damping_scale(const Vector<double>& k);

/// A proof of stability for scalars. Streaming keeps the norm Σ f²/w, with w the equilibrium
/// weights; the collision cannot increase it if none of the numbers returned is negative. They are
/// the eigenvalues, ascending, of Γ − ΛΓΛ scaled to order one, where Γ is the covariance of the
/// relaxed moments under w and Λ = diag(1 − s).
std::vector<double> contraction_margins(const Scheme& scheme, const Vector<double>& velocity);

/// Tries the proof, and otherwise scans the zone on a grid and climbs the highest peaks.
/// `fineness` scales the number of grid points.
Stability check_stability(const Scheme& scheme, std::span<const Vector<double>> velocities,
                          double fineness = 1);

/// Whether one of a few modes grows: a quick way to reject a scheme.
bool any_grows(const Scheme& scheme, std::span<const Mode> modes);

}  // namespace advecta::internal
