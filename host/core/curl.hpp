// The vorticity of a velocity that lies in the host's memory.
#pragma once

#include <algorithm>
#include <span>

#include "core/layers.hpp"

namespace advecta::internal {

/// Both arrays have three values for each cell.
template <class Real>
void curl_on_host(std::span<const Real> velocity, const Numbering& numbers, const Region& region,
                  std::span<Real> out) {
  for_stored_cells(numbers, {0, row_count(region.cells)}, [&](const Cell& cell, Index n) {
    std::ranges::copy(curl(velocity.data(), numbers, region, cell), &out[3 * n]);
  });
}

}  // namespace advecta::internal
