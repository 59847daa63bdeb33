// A program on many cells at once, so that each instruction is a loop on vectors.
#pragma once

#include <span>

#include "advecta/internal/kernel/program.hpp"

namespace advecta::internal::cpu {

inline constexpr int batch_cells = 32;
using Batch = std::array<double, batch_cells>;
using BatchSlots = std::array<Batch, slot::count>;

/// An instruction may write to a slot that it reads, but only to the same cell.
template <class Value>
inline void fill_batch(Batch& out, Value value) {
#pragma omp simd
  for (int k = 0; k < batch_cells; ++k) out[k] = value(k);
}

/// Gives the likely operations a loop each, and the others one loop that chooses for every cell.
template <auto first, auto... others, class Loop>
inline void with_operation(decltype(first) operation, Loop loop) {
  if (operation == first) return loop(std::integral_constant<decltype(first), first>{});
  if constexpr (sizeof...(others) > 0) {
    with_operation<others...>(operation, loop);
  } else {
    loop(operation);
  }
}

inline void run(Code code, BatchSlots& slots) {
  for (const Instruction& step : std::span(code.instructions, code.length)) {
    Batch& out = slots[step.to];
    const Batch& a = slots[step.from[0]];
    const Batch& b = slots[step.from[1]];
    const Batch& c = slots[step.from[2]];
    const double factor = step.factor;
    const double offset = step.offset;
    switch (step.type) {
      case Instruction::Type::number:
        out.fill(offset);
        break;
      case Instruction::Type::variable:
        fill_batch(out, [&](int k) { return a[k] * factor + offset; });
        break;
      case Instruction::Type::unary:
        with_operation<Unary::negate, Unary::square, Unary::abs>(
            Unary{step.which}, [&](auto operation) {
              fill_batch(out, [&](int k) { return result_of(operation, a[k]); });
            });
        break;
      case Instruction::Type::binary:
        with_operation<Binary::multiply, Binary::add, Binary::subtract, Binary::divide, Binary::max,
                       Binary::less, Binary::greater>(Binary{step.which}, [&](auto operation) {
          fill_batch(out, [&](int k) { return result_of(operation, a[k], b[k]); });
        });
        break;
      case Instruction::Type::select:
        fill_batch(out, [&](int k) { return a[k] != 0 ? b[k] : c[k]; });
        break;
      case Instruction::Type::amount:
        fill_batch(out, [&](int k) { return code.amounts[static_cast<int>(a[k])]; });
        break;
      case Instruction::Type::lookup:
        for (int k = 0; k < batch_cells; ++k) out[k] = step.curve(a[k]);
        break;
    }
  }
}

}  // namespace advecta::internal::cpu
