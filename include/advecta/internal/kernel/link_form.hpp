// The link form of a scalar's scheme, which keeps totals, constants and bounds. docs/transport.md
// derives it.
//
// Each link has a weight: P where it leaves a cell, and the same number, called F, where it
// arrives. The array of populations then holds h = f / weight, which is a value of the scalar.
#pragma once

#include <limits>

#include "advecta/internal/kernel/layout.hpp"
#include "advecta/internal/kernel/settling.hpp"
#include "advecta/internal/kernel/view.hpp"

namespace advecta::internal {

/// The links of a medium. One with the half-flux v has the weight `at_rest + curvature · v² + v`,
/// and along an axis also an extra.
template <class Real>
struct LinkArrays {
  const Real* values = nullptr;  ///< at the first cell of the first array
  Index pitch = 0;               ///< this and the next are zero if all rows are alike
  Index plane_stride = 0;
  /// From a cell's offset to the numbers of its link i. Opposite links have v with the same sign.
  std::array<Index, max_populations> to_flux{};
  std::array<Index, 7> to_extra{};
  std::array<Real, max_populations> at_rest{};
  std::array<Real, max_populations> curvature{};
  Real flux_gain = 1;
  Real extra_gain = 1;

  /// Makes them the links of a velocity that is so many times as large.
  void amplify(Real gain) {
    flux_gain *= gain;
    extra_gain *= gain * gain;
    for (Real& factor : curvature) factor *= gain * gain;
  }

  ADVECTA_INLINE Index offset(const Layout& layout, const Cell& cell) const {
    if (layout.is_sparse()) return layout.cell_index(cell);
    return cell[2] * plane_stride + cell[1] * pitch + cell[0];
  }
};

/// A medium in a device's memory. kernel/medium.hpp reads it.
template <class Real>
struct MediumView {
  /// The links of the last step and those of the next. They differ while the velocity changes. In a
  /// flow only `at_rest` is used.
  LinkArrays<Real> last;
  LinkArrays<Real> next;
  /// The flow's populations, less their values at rest. They lie as the scalar's do.
  View<const Real> flow = nullptr;
  Real unit = 1;  ///< what the weights at rest sum to; zero if they follow the flux

  // Arrays of cells, which are null if all cells are alike.
  const Real* capacity = nullptr;
  /// Half of what a collision leaves of the even and the odd part of two opposite links.
  const Real* even_kept = nullptr;
  Vector<const Real*> odd_kept{};
  const Real* diagonal_kept = nullptr;
  /// A bit for each link that is closed to the flow alone. A cell of its solid has all bits.
  const Word<Real>* walls = nullptr;
};

/// If a scheme has one rate for the even moments and one for the odd, its collision leaves a link
/// `own` of its departure from equilibrium, and `opposite` of the opposite link's.
template <class Real>
struct TwoRates {
  Real own = 0;
  Real opposite = 0;
};

template <class Real>
struct LinkForm {
  MediumView<Real> medium;
  /// The bounds.
  Real low = -std::numeric_limits<Real>::infinity();
  Real high = std::numeric_limits<Real>::infinity();
  /// A power of two that brings the values near one, so that their squares fit into `Real`.
  Real scale = 1;
  Real inverse_scale = 1;
  TwoRates<Real> rates;
  Settling<Real> settling;
  /// Whether the rest population is the value, which a user sees and a source acts on. That makes a
  /// steady state free of the step, but lags behind in time.
  bool value_is_at_rest = false;
  /// In a turbulent flow: the σ of the flux, and what it gains for each unit of the flow's shear.
  Real sigma = 0;
  Real eddy = 0;
};

}  // namespace advecta::internal
