// The first-order part of a consistent start.
#pragma once

#include "core/scheme.hpp"

namespace advecta::internal {

/// For each conserved moment: what its derivative along `axis` adds to the populations.
std::vector<CellValues> start_slopes(const Scheme& scheme, const Vector<double>& velocity,
                                     int axis);

}  // namespace advecta::internal
