// Where rotation outweighs strain.
#pragma once

#include "core/field.hpp"
#include "core/layers.hpp"

namespace advecta::internal {

/// Q = (|Ω|² − |S|²)/2 = −∂ᵢuⱼ ∂ⱼuᵢ / 2, in the units of the velocity and the cells.
inline Field q_criterion(const Field& velocity, const Grid& grid, const Vector<bool>& periodic) {
  const Region region = grid.region(periodic);
  Field q(grid.cells, 1, velocity.precision());
  velocity.visit([&]<class Real>(std::span<const Real> u) {
    const std::span<Real> out = q.as<Real>();
    parallel_for(cell_count(grid.cells), [&](Index n) {
      if (!grid.own_cells().contains(n)) return;
      Vector<Vector<Real>> slopes{};
      for (int i = 0; i < 3 * grid.dimensions; ++i)
        slopes[i / 3][i % 3] = derivative(&u[i % 3], 3, region, cell_at(grid.cells, n), i / 3);
      for (int i = 0; i < 9; ++i) out[n] -= slopes[i / 3][i % 3] * slopes[i % 3][i / 3] / 2;
    });
    fill_ghosts(grid, out);
  });
  return q;
}

}  // namespace advecta::internal
