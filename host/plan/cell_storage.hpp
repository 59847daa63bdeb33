// Which cells are solid, and whether only the others are stored.
#pragma once

#include "case/case.hpp"

namespace advecta::internal {

/// Gives the grid of a case with a geometry its solid, unless it has one. Where sparse storage
/// pays, the grid gets that too, and the ranks share its fluid cells equally. ADVECTA_STORAGE=dense
/// or sparse overrides the choice. All ranks must call it together.
void fill_solid(Case& setup);

/// Makes the storage of a grid with a solid sparse, or dense.
void set_storage(Grid& grid, bool is_sparse);

}  // namespace advecta::internal
