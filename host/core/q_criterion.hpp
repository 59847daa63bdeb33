// Where rotation outweighs strain.
#pragma once

#include "core/field.hpp"
#include "core/layers.hpp"

namespace advecta::internal {

/// Q = (|Ω|² − |S|²)/2 = −∂ᵢuⱼ ∂ⱼuᵢ / 2, in the units of the velocity and the cells.
inline Field q_criterion(const Field& velocity, const Grid& grid, const Vector<bool>& periodic) {
  const Region region = grid.region(periodic);
  const Numbering numbers = velocity.numbering();
  Field q = velocity.alike(1, velocity.precision());
  velocity.visit([&]<class Real>(std::span<const Real> u) {
    const std::span<Real> out = q.as<Real>();
    for_stored_cells(numbers, grid.own_rows(), [&](const Cell& cell, Index n) {
      Vector<Vector<Real>> slopes{};
      for (int i = 0; i < 3 * grid.dimensions; ++i)
        slopes[i / 3][i % 3] = derivative(&u[i % 3], 3, numbers, region, cell, i / 3);
      for (int i = 0; i < 9; ++i) out[n] -= slopes[i / 3][i % 3] * slopes[i % 3][i / 3] / 2;
    });
  });
  q.fill_ghosts(grid);
  return q;
}

}  // namespace advecta::internal
