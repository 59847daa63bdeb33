// The order in which the threads update the rows.
#pragma once

#include <functional>

#include "advecta/lattice/vocabulary.hpp"

namespace advecta::cpu {

/// Takes step number `step` on row (y, z).
using RowUpdate = std::function<void(Index step, int y, int z)>;

void run_sweeps(const Vector<int>& cells, Index first_step, Index steps, const RowUpdate& update);

}  // namespace advecta::cpu
