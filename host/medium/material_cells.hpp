// The diffusivity and the capacity of a scalar in each cell, in the user's units.
#pragma once

#include "core/field.hpp"
#include "core/value_range.hpp"

namespace advecta::internal {

struct MaterialCells {
  /// The capacity of a scalar on the walls is their area per volume, and this where there is none.
  static constexpr double no_wall = 0x1p-80;

  Field diffusivity;  ///< one component, or one for each axis; stored as the grid is, like the next
  Field capacity;
  /// If formulas of the diffusivity name scalars: which of them holds in each cell, counted from
  /// one. `diffusivity` is then the most that it reaches for the values that the case gives.
  Field live_formula;
  /// The cells that hold the scalar, if some of the solid does. Its own solid is the rest.
  std::optional<Grid> own_grid;

  // Over the domain.
  ValueRange diffusivities;
  double least_capacity = 1;
  Vector<double> mean_in_fluid{};  ///< of the diffusivity
  Index count = 0;                 ///< of the cells that hold the scalar

  double diffusivity_along(int axis, Index number) const {
    const int count = diffusivity.components();
    return diffusivity[number * count + (count == 1 ? 0 : axis)];
  }
};

}  // namespace advecta::internal
