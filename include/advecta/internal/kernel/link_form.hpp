// The link form of a scalar's scheme, which keeps totals, constants and bounds. docs/transport.md
// derives it.
//
// Each link has a weight: P where it leaves a cell, and the same number, called F, where it
// arrives. The array of populations then holds h = f / weight, which is a value of the scalar.
#pragma once

#include <limits>

#include "advecta/internal/kernel/layout.hpp"
#include "advecta/internal/kernel/view.hpp"

namespace advecta::internal {

/// Where the weights of the links come from.
enum class Weighting {
  none,    ///< the plain form: the equilibrium at the velocity of each cell's centre
  stored,  ///< from arrays, made of a velocity without divergence
  flow,    ///< they are the populations of the flow
};

/// A link with the half-flux v has the weight `even + curvature · v² + v`, and along an axis also
/// the lifts of its two cells. Dense arrays have a rim of one cell, so no index wraps.
template <class Real>
struct StoredWeights {
  const Real* values = nullptr;  ///< at the first cell of the first array
  Index pitch = 0;               ///< this and the next are zero if all rows are alike
  Index plane_stride = 0;
  /// From a cell's offset to the v of its link i. Opposite links have v with the same sign.
  std::array<Index, max_populations> to_flux{};
  /// Likewise to the lift of the cell that link i leads to. The first is the cell's own, and the
  /// links along the axes follow.
  std::array<Index, 7> to_lift{};
  std::array<Real, max_populations> even{};
  std::array<Real, max_populations> curvature{};
  Real flux_gain = 1;
  Real lift_gain = 1;

  /// Makes them the weights of a velocity that is so many times as large.
  void amplify(Real gain) {
    flux_gain *= gain;
    lift_gain *= gain * gain;
    for (Real& factor : curvature) factor *= gain * gain;
  }

  ADVECTA_INLINE Index offset(const Layout& layout, const Cell& cell) const {
    if (layout.is_sparse()) return layout.cell_index(cell);
    return cell[2] * plane_stride + cell[1] * pitch + cell[0];
  }
};

/// If a scheme has one rate for the even moments and one for the odd, its collision leaves a link
/// `own` of its departure from equilibrium, and `opposite` of the opposite link's.
template <class Real>
struct TwoRates {
  bool hold = false;
  Real own = 0;
  Real opposite = 0;
};

/// Properties that differ from cell to cell, or from axis to axis. collide_in_materials.hpp uses
/// them.
template <class Real>
struct Materials {
  const Real* capacity = nullptr;  ///< null if the scalar has no materials
  Vector<const Real*> sigma{};     ///< that would give the diffusivity along each axis
  /// Beside a flow: as a whole number, a bit for each link that is closed to the flow alone. A cell
  /// of its solid has all bits.
  const Real* walls = nullptr;
  Real unit = 1;        ///< what the weights at rest sum to: the least capacity
  Real axis_share = 1;  ///< Σ w cx², over the part of that which lies on the axis
  bool is_steady = false;

  ADVECTA_INLINE Real capacity_of(Index cell) const {
    return capacity != nullptr ? capacity[cell] : 1;
  }
  ADVECTA_INLINE bool is_walled(Index cell, int i) const {
    return walls != nullptr && (static_cast<unsigned>(walls[cell]) >> i) % 2 == 1;
  }
};

template <class Real>
struct LinkForm {
  Weighting weighting = Weighting::none;
  /// Those of the last step and those of the next. They differ while the velocity changes. In a
  /// flow only `even` is used, as the flow's populations at rest.
  StoredWeights<Real> arriving;
  StoredWeights<Real> leaving;
  /// The flow's populations, which lie as the scalar's do.
  View<const Real> flow = nullptr;
  /// The bounds.
  Real low = -std::numeric_limits<Real>::infinity();
  Real high = std::numeric_limits<Real>::infinity();
  /// A power of two that brings the values near one, so that their squares fit into `Real`.
  Real scale = 1;
  Real inverse_scale = 1;
  TwoRates<Real> rates;
  Materials<Real> materials;
  /// In a turbulent flow: the σ of the flux, and what it gains for each unit of the flow's shear.
  Real sigma = 0;
  Real eddy = 0;
};

}  // namespace advecta::internal
