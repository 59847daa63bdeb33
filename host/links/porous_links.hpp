// Porous matter, as links that let only a share of a population pass. The rest bounces back.
#pragma once

#include <cmath>

#include "core/solver.hpp"

namespace advecta::internal {

/// A link that passes the share τ has the resistance r = 1/τ − 1, and the halves in its two cells
/// add up. With y = 1 / (1 + 2σ r), where σ is that of the odd moments, a uniform flow obeys
/// Darcy's law exactly if the mean of y over the links is 1 / (1 + σ · viscosity / permeability).
///
/// The diagonals close first. So where the permeability is far below the square of the spacing, the
/// links along the axes are finite volumes for Darcy's law, and nothing cuts a corner.
class PorousLinks {
 public:
  /// The flow must have a `drag`, and outlive this.
  explicit PorousLinks(const Part& flow)
      : flow_(flow),
        sigma_(flow.scheme.sigma[Group::heat_flux]),
        viscosity_(flow.scheme.transport()),
        axis_share_(2 * flow.scheme.weights()[1] / flow.scheme.sound_speed_square()) {}

  /// τ between two cells, which are given by their dense indices.
  double passing(Index cell, Index other, const Vector<int>& c) const {
    return 1 / (1 + (resistance(cell, c) + resistance(other, c)) / 2);
  }

 private:
  double resistance(Index cell, const Vector<int>& c) const {
    const double drag = (*flow_.drag)[flow_.grid.number_of(cell)];
    if (drag == 0) return 0;
    const double mean = 1 / (1 + sigma_ * viscosity_ * drag);
    const double on_axis = -std::expm1(std::log1p(-mean) / axis_share_);
    const double y = dot(c, c) == 1 ? on_axis : (mean - axis_share_ * on_axis) / (1 - axis_share_);
    return (1 / std::clamp(y, 1e-200, 1.0) - 1) / (2 * sigma_);
  }

  const Part& flow_;
  double sigma_;
  double viscosity_;
  double axis_share_;  ///< of the momentum
};

}  // namespace advecta::internal
