// From the keys `diffusivity` and `capacity` to their values in the cells.
#pragma once

#include "case/case.hpp"

namespace advecta::internal {

/// The grid must have its solid. Throws `InputError` with the key and the place of a bad value.
void fill_materials(Case& setup);

/// Whether any scalar diffuses into the solid.
bool has_conducting_solid(const Case& setup);

}  // namespace advecta::internal
