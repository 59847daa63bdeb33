// The cells around a point.
#pragma once

#include <cmath>

#include "core/grid.hpp"

namespace advecta::internal {

/// The rank's own fluid cells around a point, with weights that interpolate linearly. Over all
/// ranks they sum to one.
struct Stencil {
  std::vector<Cell> cells;
  std::vector<double> weights;
  bool has_fluid = false;    ///< on any rank
  bool is_in_fluid = false;  ///< whether a cell that holds the point is fluid
  bool is_whole = false;     ///< whether all the cells around it are there
};

inline Stencil stencil_at(const Vector<double>& position, const Grid& grid,
                          const Vector<bool>& periodic) {
  const Vector<int> whole = grid.whole();
  Stencil stencil;
  double total = 0;
  int holders = 0;
  bool is_in_rim = false;
  for (int corner = 0; corner < 1 << grid.dimensions; ++corner) {
    Cell cell{};
    double weight = 1;
    bool holds = true;
    for (int a = 0; a < grid.dimensions; ++a) {
      const double place = (position[a] - grid.domain_centre(a, 0)) / grid.spacing;
      const int index = static_cast<int>(std::floor(place)) + (corner >> a) % 2;
      weight *= 1 - std::abs(place - index);
      is_in_rim = is_in_rim || (!periodic[a] && whole[a] > 1 &&
                                std::abs(2 * place + 1 - whole[a]) > whole[a] - 1 + 1e-6);
      holds = holds && std::abs(place - index) < 0.5 + 1e-9;
      cell[a] = periodic[a] ? (index + whole[a]) % whole[a] : std::clamp(index, 0, whole[a] - 1);
    }
    const std::optional<Cell> own = grid.partition().owned(cell);
    if (weight < 1e-9 || !own || grid.is_solid(dense_index(grid.cells, *own))) continue;
    stencil.cells.push_back(*own);
    stencil.weights.push_back(weight);
    total += weight;
    holders += holds ? 1 : 0;
  }
  total = grid.ranks().sum(total);
  stencil.has_fluid = total > 0;
  stencil.is_whole = total > 1 - 1e-6 && !is_in_rim;
  stencil.is_in_fluid = grid.ranks().sum(holders) > 0;
  for (double& weight : stencil.weights) weight /= total;
  return stencil;
}

}  // namespace advecta::internal
