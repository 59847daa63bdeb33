// Formulas and reactions for the oracle, one cell at a time.
#pragma once

#include "core/solver.hpp"

namespace advecta::internal::reference {

/// The outputs of a program in a cell. `samples` are those of the scalars that it names, with a
/// capacity of zero where the cell lacks one.
inline PerScalar outputs_in_cell(const FieldProgram& program, const Reaction& reaction, double time,
                                 const Clocks& clocks, const double* amounts, Index cell,
                                 std::span<const Sample<double>> samples) {
  Slots slots{};
  slots[slot::time] = time;
  std::ranges::copy(clocks, slots.begin() + slot::clocks);
  for (std::size_t i = 0; i < program.places.size(); ++i)
    slots[slot::places + i] = program.places[i][cell];
  const Code code{program.code.data(), static_cast<int>(program.code.size()), amounts};
  PerScalar outputs{};
  PerScalar values{};
  PerScalar volumes{};
  for (int i = 0; i < reaction.named; ++i) {
    if (samples[i].capacity == 0) continue;
    values[i] = samples[i].value + reaction.backgrounds[i];
    volumes[i] = 1 / samples[i].capacity;
    slots[slot::scalars + i] = reaction.seen(i, values[i]);
  }
  if (reaction.reacting == 0) {
    run(code, slots);
    std::copy_n(slots.begin() + slot::results, outputs.size(), outputs.begin());
    return outputs;
  }
  ReactingCell(reaction, code, slots, volumes).react(values, outputs);
  for (int i = 0; i < reaction.reacting; ++i) outputs[i] *= samples[i].capacity * reaction.gain;
  return outputs;
}

}  // namespace advecta::internal::reference
