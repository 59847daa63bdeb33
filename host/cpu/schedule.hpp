// The order in which the threads update the rows.
//
// A row may take a step once its neighbours have taken the one before, so several steps can be
// taken on a tile while it is in the cache. Every valid order gives the same bits.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "advecta/internal/kernel/cells.hpp"

namespace advecta::internal::cpu {

struct Tiling {
  int depth = 1;  ///< steps taken on a tile; one gives plain sweeps
  int width = 1;  ///< rows of a tile along y
  int threads = 1;
};

/// What a schedule needs to know of the work.
struct RowSpace {
  Vector<int> cells{};
  int reach = 1;  ///< of the longest link
  Index row_bytes = 0;
  std::vector<Index> plane_work;  ///< in any unit; empty if all planes take the same time
};

/// Of one core, in bytes.
Index second_level_cache();

/// The tiling that moves the least data, given the caches. ADVECTA_TILE=DEPTHxWIDTH overrides it.
Tiling choose_tiling(const RowSpace& space);

/// Takes step number `step` on the rows `ys` of plane z.
using RowUpdate = std::function<void(Index step, Range ys, int z)>;

void run_schedule(const RowSpace& space, const Tiling& tiling, Index first_step, Index steps,
                  const RowUpdate& update);

}  // namespace advecta::internal::cpu
