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

  static int array_count(const Model& model) { return model.size / 2 + 1; }
};

}  // namespace advecta::internal
