// The derivatives of a field, a row at a time.
#pragma once

#include "core/field.hpp"

namespace advecta::internal {

/// Fills `slopes` with the `derivative` of a component along an axis, for the stored cells of a
/// row.
void row_slopes(const Field& field, int component, const Region& region, Index row, int axis,
                std::span<double> slopes);

/// Whether a component has more than one value.
bool varies(const Field& field, int component);

}  // namespace advecta::internal
