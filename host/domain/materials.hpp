// From the keys `diffusivity` and `capacity` to their values in the cells.
#pragma once

#include "case/case.hpp"
#include "medium/material_cells.hpp"

namespace advecta::internal {

/// Whether the case gives the solid, or any label, a diffusivity.
bool may_conduct_in_solid(const ScalarCase& scalar);

/// Of a scalar that asks for materials. The grid must have its solid. Throws `InputError` with the
/// key and the place of a bad value.
MaterialCells materials_of(const Case& setup, const Grid& grid, const ScalarCase& scalar);

/// The square of the spacing over the permeability of the flow, stored as the grid is.
Field drag_of(const Case& setup, const Grid& grid);

}  // namespace advecta::internal
