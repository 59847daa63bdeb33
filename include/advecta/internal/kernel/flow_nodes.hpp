// A flow's density and momentum, as vectors that multigrid can work on.
#pragma once

#include "advecta/internal/kernel/cells.hpp"

namespace advecta::internal {

/// Of a cell's populations before their collision: ρ − 1, and then the momentum.
using FlowMoments = std::array<double, 4>;

/// `entry(i)` gives population i.
template <class Entry>
ADVECTA_INLINE FlowMoments moments_of(int size, const Vector<int>* velocities, Entry entry) {
  FlowMoments moments{};
  for (int i = 0; i < size; ++i) {
    const double f = entry(i);
    moments[0] += f;
    for (int axis = 0; axis < 3; ++axis) moments[1 + axis] += velocities[i][axis] * f;
  }
  return moments;
}

/// A vector for each moment, with a value for each of the rank's own fluid cells.
struct FlowNodes {
  const int* node_of = nullptr;      ///< by a cell's place in a field; −1 where there is none
  std::array<double*, 4> vectors{};  ///< in two dimensions, the last is null
  bool are_changes = false;          ///< and not the moments themselves

  ADVECTA_INLINE void add(Index place, const FlowMoments& moments) const {
    const int node = node_of[place];
    for (int k = 0; k < 4 && node >= 0; ++k) {
      if (vectors[k] != nullptr) vectors[k][node] += moments[k];
    }
  }

  ADVECTA_INLINE FlowMoments minus(Index place, FlowMoments moments) const {
    const int node = node_of[place];
    for (int k = 0; k < 4; ++k)
      moments[k] = node >= 0 && vectors[k] != nullptr
                       ? vectors[k][node] - (are_changes ? 0 : moments[k])
                       : 0;
    return moments;
  }
};

/// What a population's equilibrium gains for a unit of each moment, in a fluid at rest.
struct EquilibriumSlopes {
  std::array<FlowMoments, max_populations> of_population{};

  ADVECTA_INLINE double gain(int i, const FlowMoments& change) const {
    const FlowMoments& s = of_population[i];
    return s[0] * change[0] + s[1] * change[1] + s[2] * change[2] + s[3] * change[3];
  }
};

}  // namespace advecta::internal
