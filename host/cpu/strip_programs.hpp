// The programs of a stage, on the cells of a strip.
#pragma once

#include "advecta/internal/kernel/collide_in_materials.hpp"
#include "cpu/batch_program.hpp"
#include "cpu/row_kernel.hpp"

namespace advecta::internal::cpu {

template <class Real, int bytes>
class StripPrograms {
 public:
  StripPrograms(const Stage<Real>& stage, std::span<const Strip<Real>> strips)
      : stage_(stage), strips_(strips) {}

  void run_all() {
    const Strip<Real>& shape = strips_.front();
    for (const CellProgram<Real>& program : stage_.programs) {
      slots_[slot::time].fill(program.time);
      for (int i = 0; i < most_clocks; ++i) slots_[slot::clocks + i].fill(program.clocks[i]);
      for (row_ = 0; row_ < shape.rows; ++row_) {
        for (Index x = 0; x < shape.length; x += batch_cells) {
          offset_ = row_ * shape.pitch + x;
          cell_ = shape.first_cell + offset_;
          count_ = static_cast<int>(std::min<Index>(batch_cells, shape.length - x));
          for (int i = 0; i < program.place_count; ++i)
            take(slots_[slot::places + i], program.places + i * program.place_stride + cell_);
          program.is_reaction() ? react(program) : evaluate(program);
        }
      }
    }
  }

 private:
  using T = typename Pack<Real, bytes>::Type;
  static constexpr int lanes = bytes / sizeof(Real);
  using Batches = std::array<Batch, most_named_scalars>;

  /// The rest of the batch is zero.
  template <class Value>
  void take(Batch& to, const Value* from) const {
    if (count_ == batch_cells) return fill_batch(to, [&](int k) { return from[k]; });
    to.fill(0);
    std::copy_n(from, count_, to.begin());
  }

  void clear_solid(int part, Batch& values) const {
    const std::uint8_t* solid = strips_[part].solid;
    for (int k = 0; k < count_ && solid != nullptr; ++k)
      values[k] = solid[offset_ + k] != 0 ? 0 : values[k];
  }

  void put(Real* array, const Batch& values) const {
    for (int k = 0; k < count_; ++k) array[cell_ + k] = static_cast<Real>(values[k]);
  }

  void evaluate(const CellProgram<Real>& program) {
    run(program.code, slots_);
    for (int i = 0; i < program.output_count; ++i) {
      clear_solid(program.part, slots_[slot::results + i]);
      put(program.outputs[i], slots_[slot::results + i]);
    }
  }

  /// The mean of the populations, and the capacity, of a vector of cells.
  std::pair<T, T> content(int part, Index x) const {
    const Sweep<Real>& sweep = stage_.sweeps[part];
    const Strip<Real>& strip = strips_[part];
    const LinkForm<Real>& form = sweep.form;
    const auto read = [&](const Strip<Real>& from, int i) {
      return load<T>(address(from.slots[i] + x, lanes));
    };
    const T rest = read(strip, 0);
    T capacity = form.materials.capacity != nullptr
                     ? load<T>(form.materials.capacity + strip.first_cell + x)
                     : T{} + 1;
    T sum{};
    if (form.weighting == Weighting::none) {
      for (int i = 1; i < sweep.layout.size; ++i) sum += read(strip, i);
    } else if (form.weighting == Weighting::stored) {
      const Index here = strip.in_arriving + row_ * (form.arriving.pitch - strip.pitch) + x;
      for (int i = 1; i < sweep.layout.size; ++i)
        sum += arriving_weight<T>(form.arriving, i, sweep.layout.velocities[i], here) *
               (read(strip, i) - rest);
    } else {
      WallBits<T, Real> walls(form.materials, strip.first_cell + x);
      T density = read(strips_.front(), 0);
      for (int i = sweep.layout.size - 1; i > 0; --i) {
        const T flow = read(strips_.front(), i);
        density += flow;
        sum += (form.arriving.even[i] + (walls.take(i) ? T{} : flow)) * (read(strip, i) - rest);
      }
      capacity += walls.take(0) ? T{} : density;
    }
    return {rest + sum / capacity, capacity};
  }

  void sample(const Reaction& reaction, int i) {
    const int part = reaction.parts[i];
    std::array<Real, batch_cells> values;
    std::array<Real, batch_cells> capacities;
    for (int k = 0; k < count_; k += lanes) {
      auto [value, capacity] = content(part, offset_ + k);
      if (i >= reaction.reacting)
        value += production<T>(stage_.sweeps[part].scalar, value, cell_ + k, 1 / capacity) / 2;
      store(&values[k], value);
      store(&capacities[k], capacity);
    }
    take(values_[i], values.data());
    take(capacities_[i], capacities.data());
    fill_batch(values_[i], [&](int k) { return values_[i][k] + reaction.backgrounds[i]; });
    clear_solid(part, values_[i]);
    clear_solid(part, capacities_[i]);
    fill_batch(slots_[slot::scalars + i], [&](int k) { return reaction.seen(i, values_[i][k]); });
    if (i >= reaction.reacting) return;
    fill_batch(volumes_[i], [&](int k) { return 1 / capacities_[i][k]; });
    fill_batch(volumes_[i], [&](int k) { return capacities_[i][k] > 0 ? volumes_[i][k] : 0; });
  }

  void rates(const CellProgram<Real>& program, double done, Batches& out) {
    const Reaction& reaction = program.reaction;
    slots_[slot::time].fill(reaction.start + done * reaction.time_step);
    run(program.code, slots_);
    for (int i = 0; i < reaction.reacting; ++i) {
      fill_batch(out[i], [&](int k) {
        return slots_[slot::results + i][k] * (volumes_[i][k] * reaction.span);
      });
      fill_batch(out[i], [&](int k) { return volumes_[i][k] == 0 ? 0 : out[i][k]; });
    }
  }

  /// `ReactingCell::react`, on vectors as far as the midpoint rule will do.
  void react(const CellProgram<Real>& program) {
    const Reaction& reaction = program.reaction;
    for (int i = 0; i < reaction.named; ++i) sample(reaction, i);
    rates(program, 0, first_);
    for (int i = 0; i < reaction.reacting; ++i)
      fill_batch(slots_[slot::scalars + i],
                 [&](int k) { return reaction.seen(i, values_[i][k] + first_[i][k] / 2); });
    rates(program, reaction.span / 2, changes_);
    Batch stiffness{};
    for (int i = 0; i < reaction.reacting; ++i) {
      fill_batch(stiffness, [&](int k) {
        return reaction.is_gentle(i, values_[i][k], first_[i][k], changes_[i][k]) ? stiffness[k]
                                                                                  : 1;
      });
    }
    double stiff_cells = 0;
#pragma omp simd reduction(+ : stiff_cells)
    for (int k = 0; k < batch_cells; ++k) stiff_cells += stiffness[k];
    for (int k = 0; k < count_ && stiff_cells > 0; ++k) {
      if (stiffness[k] != 0) react_stiffly(program, k);
    }
    for (int i = 0; i < reaction.reacting; ++i) {
      fill_batch(changes_[i],
                 [&](int k) { return changes_[i][k] * capacities_[i][k] * reaction.gain; });
      put(program.outputs[i], changes_[i]);
    }
  }

  void react_stiffly(const CellProgram<Real>& program, int k) {
    const Reaction& reaction = program.reaction;
    Slots slots;
    program.fill_slots(cell_ + k, slots);
    PerScalar values;
    PerScalar volumes;
    PerScalar change;
    for (int i = 0; i < reaction.named; ++i)
      slots[slot::scalars + i] = slots_[slot::scalars + i][k];
    for (int i = 0; i < reaction.reacting; ++i) {
      values[i] = values_[i][k];
      volumes[i] = volumes_[i][k];
    }
    ReactingCell(reaction, program.code, slots, volumes).react_stiffly(values, change);
    for (int i = 0; i < reaction.reacting; ++i) changes_[i][k] = change[i];
  }

  const Stage<Real>& stage_;
  std::span<const Strip<Real>> strips_;

  // Of the present batch.
  Index row_ = 0;
  Index offset_ = 0;  ///< from the strip's first cell
  Index cell_ = 0;
  int count_ = 0;
  alignas(64) BatchSlots slots_;
  Batches values_;
  Batches capacities_;
  Batches volumes_;
  Batches first_;
  Batches changes_;
};

}  // namespace advecta::internal::cpu
