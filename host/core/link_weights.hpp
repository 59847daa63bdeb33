// The stored weights of the link form, on the host.
#pragma once

#include "core/field.hpp"
#include "core/model.hpp"
#include "core/rimmed_box.hpp"

namespace advecta::internal {

/// `StoredWeights` says what the numbers mean.
struct LinkWeights {
  RimmedBox box;
  Field values;  ///< the half-fluxes of each forward link and then the lifts, each a whole box
  CellValues even{};
  CellValues curvature{};

  /// Multiplies every weight.
  void scale(double factor) {
    values.rescale(factor);
    for (double& weight : even) weight *= factor;
    for (double& weight : curvature) weight /= factor;
  }

  /// From a cell's index in the box to the half-flux of its link i.
  Index to_flux(int i, const Vector<int>& c) const {
    return (i - 1) / 2 * box.size() + (is_forward(i) ? 0 : box.offset(c));
  }
  /// Likewise to the lift of the cell that the link with the velocity `c` leads to.
  Index to_lift(const Vector<int>& c) const { return values.size() - box.size() + box.offset(c); }

  static int array_count(const Model& model) { return model.size / 2 + 1; }
  /// In sparse storage, on a lattice with `size` populations.
  static int sparse_array_count(int size, int dimensions) { return size + 2 * dimensions; }
};

}  // namespace advecta::internal
