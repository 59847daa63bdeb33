// All that a device needs to know to take one step.
#pragma once

#include <vector>

#include "advecta/internal/kernel/flow_nodes.hpp"
#include "advecta/internal/kernel/reaction.hpp"
#include "advecta/internal/kernel/sweep.hpp"

namespace advecta::internal {

using Clocks = std::array<double, most_clocks>;

/// Formulas that fill arrays of cells before the collisions: a source, a velocity or a force.
template <class Real>
struct CellProgram {
  Code code;
  const double* places = nullptr;  ///< an array of cells for each
  Index place_stride = 0;
  int place_count = 0;
  int part = 0;  ///< in whose solid the outputs are zero
  double time = 0;
  Clocks clocks{};
  double weight = 1;  ///< on its results
  bool adds = false;  ///< them to what the outputs hold
  int output_count = 0;
  std::array<Real*, most_named_scalars> outputs{};

  /// If scalars react in it, the outputs are what that adds. Otherwise it only reads those it
  /// names.
  Reaction reaction;
  /// On a GPU: room for the value and the capacity of each scalar that it names.
  Real* samples = nullptr;

  ADVECTA_INLINE bool is_reaction() const { return reaction.named > 0; }

  ADVECTA_INLINE void put(int output, Index cell, double result) const {
    Real& out = outputs[output][cell];
    out = static_cast<Real>(adds ? out + weight * result : weight * result);
  }

  ADVECTA_INLINE void fill_slots(Index cell, Slots& slots) const {
    slots[slot::scalars] = 0;  // which an instruction without operands reads
    slots[slot::time] = time;
    for (int i = 0; i < most_clocks; ++i) slots[slot::clocks + i] = clocks[i];
    for (int i = 0; i < place_count; ++i) slots[slot::places + i] = places[i * place_stride + cell];
  }
};

template <class Real>
struct Stage {
  /// In this order, a cell is updated by them.
  std::vector<Sweep<Real>> sweeps;
  /// Those that read the values of the scalars come last.
  std::vector<CellProgram<Real>> programs;
  /// If it has nodes, the flow adds its moments to them before it collides.
  FlowNodes sums;

  bool has_reaction() const { return !programs.empty() && programs.back().is_reaction(); }
};

}  // namespace advecta::internal
