// The velocity of a developed laminar flow across a flat inlet.
#pragma once

#include "boundary/boundaries.hpp"

namespace advecta::internal {

/// Solves −∇²w = 1 on a patch of a face or an opening, with w = 0 at its walls. The result has any
/// scale, and is the same along the normal.
Profile::Lookup developed_profile(const Grid& grid, const Boundaries& boundaries, int surface,
                                  const Patch& patch);

}  // namespace advecta::internal
