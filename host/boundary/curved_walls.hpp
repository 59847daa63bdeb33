// Rules of second order for a wall at the share q of a link. At q = ½ they are the plain ones.
//
// They draw on the link behind the cell, on which `behind` moves towards the wall and `away` from
// it. curved_walls_test.py measures their order.
#pragma once

#include "boundary/site.hpp"
#include "core/threshold.hpp"

namespace advecta::internal {

/// Adds to `borrowed` what turns f = g into a rule for no slip. Returns the factor on the momentum
/// of a moving wall.
inline double interpolate_no_slip(const Site& site, LinearSum& borrowed) {
  const double q = site.wall.distance;
  const std::optional<Slot>& behind = site.wall.behind;
  if (q == 0.5 || (q < 0.5 && !behind)) return 1;
  const auto borrow = [&](double weight, const Slot& plus, const Slot& minus) {
    borrowed.donors = {{plus, weight}, {minus, -weight}};
  };
  // Ginzburg's central rule keeps a steady state free of the viscosity, but hardly damps the
  // pattern that alternates from step to step, which a moving wall excites.
  if (site.crossing.condition->has_friction() &&
      exceeds(site.scheme.sigma[Group::stress] * site.scheme.sigma[Group::heat_flux], 0.05)) {
    if (!behind) return 1;
    borrow((1 - 2 * q) / (1 + 2 * q), *behind, site.away());
    return 2 / (1 + 2 * q);
  }
  // Those of Bouzidi, Firdaouss and Lallemand are weighted means, and so stable at low viscosity.
  if (q < 0.5) {
    borrow(1 - 2 * q, *behind, site.reverse());
    return 1;
  }
  borrow(1 - 1 / (2 * q), site.away(), site.reverse());
  return 1 / (2 * q);
}

/// The values on a link give the scalar at its middle, (f + g)/2, and its slope there,
/// (f − g)/(2σ). With b from the link behind, the held value is
///
///     α (f + g)/2 + (1 − α) b + γ (f − g)/(2σ),   where α + γ = q + ½.
///
/// A negative γ would be unstable, and so would a large one at a large σ. Bounds disturb the values
/// next to the wall but not b, so with them α is zero. Where a stream has widened weights that
/// follow the flux, b would feed waves that nothing damps. There α is one, and γ at least zero.
inline HeldWall<double> interpolate_held_value(const Site& site, bool follows_flux) {
  const double q = site.wall.distance;
  if (q == 0.5 || (q < 0.5 && !site.wall.behind)) return {};
  const double sigma = site.sigma;
  if (follows_flux && !reaches(sigma, 0.45)) return {1 / (1 + std::max(0.0, q - 0.5) / sigma)};
  if (site.is_bounded && site.wall.behind && !exceeds(sigma, 0.5)) return {0, sigma / (q + 0.5)};
  const double gamma = q > 0.5 ? q - 0.5 : std::min(q + 0.5, (0.5 - q) / (2 * sigma));
  const double alpha = q > 0.5 ? 1 : q + 0.5 - gamma;
  return {alpha / (alpha + gamma / sigma), (1 - alpha) / (alpha + gamma / sigma)};
}

}  // namespace advecta::internal
