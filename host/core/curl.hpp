// The vorticity of a velocity that lies in the host's memory.
#pragma once

#include <algorithm>
#include <span>

#include "advecta/internal/kernel/difference.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal {

/// Both arrays have three values for each cell.
template <class Real>
void curl_on_host(std::span<const Real> velocity, const Region& region, std::span<Real> out) {
  const Vector<int>& cells = region.cells;
  parallel_for(row_count(cells), [&](Index row) {
    for (Cell cell = first_cell_of_row(cells, row); cell[0] < cells[0]; ++cell[0]) {
      std::ranges::copy(curl(velocity.data(), region, cell), &out[3 * dense_index(cells, cell)]);
    }
  });
}

}  // namespace advecta::internal
