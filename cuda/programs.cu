#include "programs.cuh"

#include "advecta/internal/kernel/observe.hpp"
#include "cuda_backend.hpp"
#include "runtime.cuh"

namespace advecta::internal::cuda {

// A thread takes one place in the arrays of cells.

template <class Real>
struct EvaluateCell {
  CellProgram<Real> program;
  const std::uint8_t* solid;  ///< null in sparse storage
  Index first;

  __device__ void operator()(Index n) const {
    const Index cell = first + n;
    if (solid != nullptr && solid[cell] != 0) return;
    Slots slots;
    program.fill_slots(cell, slots);
    run(program.code, slots);
    for (int i = 0; i < program.output_count; ++i) program.put(i, cell, slots[slot::results + i]);
  }
};

/// Where there is no cell, the capacity stays zero.
template <class Real>
struct SampleCell {
  Sweep<Real> sweep;
  int parity;
  Index first;
  Real* samples;

  __device__ void operator()(Index n) const {
    const Layout& layout = sweep.layout;
    const Index index = first + n;
    const Vector<int> padded{static_cast<int>(layout.pitch), layout.cells[1], layout.cells[2]};
    const Cell cell = layout.is_sparse() ? layout.fluid.cells[index].place : cell_at(padded, index);
    if (cell[0] >= layout.cells[0] || sweep.region.is_solid(cell) ||
        layout.cell_index(cell) != index)
      return;
    const Sample<Real> sample = sample_cell(sweep, parity, cell);
    samples[index] = sample.value;
    samples[layout.cell_values + index] = sample.capacity;
  }
};

template <class Real, int room>
struct ReactCell {
  CellProgram<Real> program;
  Index first;

  __device__ void operator()(Index n) const {
    const Reaction& reaction = program.reaction;
    const Index cell = first + n;
    Slots slots;
    program.fill_slots(cell, slots);
    std::array<double, room> values;
    std::array<double, room> volumes;
    std::array<double, room> change;
    const auto sample = [&](int array) {
      return program.samples[array * program.place_stride + cell];
    };
    bool is_empty = true;
    for (int i = 0; i < reaction.named; ++i) {
      const double capacity = sample(2 * i + 1);
      volumes[i] = capacity > 0 ? 1 / capacity : 0;
      values[i] = capacity > 0 ? sample(2 * i) + reaction.backgrounds[i] : 0;
      slots[slot::scalars + i] = reaction.seen(i, values[i]);
      is_empty = is_empty && capacity == 0;
    }
    if (reaction.reacting == 0) {
      run(program.code, slots);
      for (int i = 0; i < program.output_count; ++i) program.put(i, cell, slots[slot::results + i]);
      return;
    }
    if (is_empty) return;
    ReactingCell(reaction, program.code, slots, volumes).react(values, change);
    for (int i = 0; i < reaction.reacting; ++i)
      program.put(i, cell, change[i] * sample(2 * i + 1) * reaction.gain);
  }
};

template <class Real>
void launch_programs(const Stage<Real>& stage, int parity, Range rows, cudaStream_t stream) {
  const Layout& layout = stage.sweeps.front().layout;
  const Range cells = layout.cells_of_rows(rows);
  for (const CellProgram<Real>& program : stage.programs) {
    if (!program.is_reaction()) {
      const std::uint8_t* solid =
          layout.is_sparse() ? nullptr : stage.sweeps[program.part].region.solid;
      for_each_index(cells.size(), EvaluateCell<Real>{program, solid, cells.first}, stream);
      continue;
    }
    for (int i = 0; i < program.reaction.named; ++i) {
      SampleCell<Real> sampler{stage.sweeps[program.reaction.parts[i]], parity, cells.first,
                               program.samples + 2 * i * layout.cell_values};
      if (i < program.reaction.reacting) sampler.sweep.scalar.source_field = nullptr;
      for_each_index(cells.size(), sampler, stream);
    }
    const auto react = [&]<int room>(std::integral_constant<int, room> /*size*/) {
      if (room == reaction_room(program.reaction.named))
        for_each_index(cells.size(), ReactCell<Real, room>{program, cells.first}, stream);
    };
    unrolled<3>([&](auto n) { react(std::integral_constant<int, 4 << decltype(n)::value>{}); });
  }
}

template void launch_programs(const Stage<float>&, int, Range, cudaStream_t);
template void launch_programs(const Stage<double>&, int, Range, cudaStream_t);

}  // namespace advecta::internal::cuda
