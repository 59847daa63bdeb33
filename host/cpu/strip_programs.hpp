// The programs of a stage, on the cells of a strip.
#pragma once

#include "advecta/internal/kernel/observe.hpp"
#include "cpu/batch_program.hpp"
#include "cpu/row_kernel.hpp"

#include <bit>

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
          cell_ = shape.first.cell + offset_;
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

  void put(const CellProgram<Real>& program, int output, const Batch& values) const {
    Real* out = program.outputs[output] + cell_;
    const double weight = program.weight;
    if (program.adds) {
      for (int k = 0; k < count_; ++k) program.put(output, cell_ + k, values[k]);
    } else {
      for (int k = 0; k < count_; ++k) out[k] = static_cast<Real>(weight * values[k]);
    }
  }

  void evaluate(const CellProgram<Real>& program) {
    run(program.code, slots_);
    for (int i = 0; i < program.output_count; ++i) {
      clear_solid(program.part, slots_[slot::results + i]);
      put(program, i, slots_[slot::results + i]);
    }
  }

  using Vectors = std::array<T, batch_cells / lanes>;

  /// A row has room for whole vectors only, so the last one stands in for those beyond it.
  template <class Visit>
  void for_vectors(Visit visit) const {
    const Index last = (count_ - 1) / lanes * lanes;
    for (int v = 0; v < batch_cells / lanes; ++v)
      visit(v, offset_ + std::min<Index>(v * lanes, last));
  }

  /// A reaction is the first to read a cell in its step, so it asks ahead with vectors of any
  /// width.
  static void ask_ahead(const Real* stream) { prefetch<64>(stream); }

  static void ask_for_links(const Sweep<Real>& sweep, const MediumPlace& place) {
    const LinkArrays<Real>& links = sweep.form.medium.last;
    for (int i = 1; i < sweep.layout.size && links.values != nullptr; ++i) {
      ask_ahead(links.values + place.in_last + links.to_flux[i]);
      if (i < std::ssize(links.to_extra))
        ask_ahead(links.values + place.in_last + links.to_extra[i]);
    }
  }

  /// Of a scalar that reacts, the values are those before its source.
  void sample(const Reaction& reaction, int i) {
    const int part = reaction.parts[i];
    const Sweep<Real>& sweep = stage_.sweeps[part];
    Vectors means;
    Vectors held;
    for_vectors([&](int v, Index x) {
      const auto reader_of = [x](const Strip<Real>& strip) {
        return [x, &strip](int k) {
          const Real* from = address(strip.slots[k] + x, lanes);
          ask_ahead(from);
          return load<T>(from);
        };
      };
      const MediumPlace place = strips_[part].place_of(sweep.form.medium, row_, x);
      ask_for_links(sweep, place);
      const Content<T> content =
          content_of<T>(sweep, place, reader_of(strips_[part]), reader_of(strips_.front()));
      means[v] = i < reaction.reacting ? content.origin + content.excess
                                       : sample_of(sweep, place.cell, content).value;
      held[v] = content.capacity;
    });
    const auto values = std::bit_cast<std::array<Real, batch_cells>>(means);
    const auto capacities = std::bit_cast<std::array<Real, batch_cells>>(held);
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

  void stage(const CellProgram<Real>& program, const Batches& last, double share, Batches& out) {
    const Reaction& reaction = program.reaction;
    for (int i = 0; i < reaction.reacting; ++i)
      fill_batch(slots_[slot::scalars + i],
                 [&](int k) { return reaction.seen(i, values_[i][k] + share * last[i][k]); });
    rates(program, share * reaction.span, out);
  }

  /// Sets `marks` to one in the cells where `suits(i, k)` fails for a scalar. Returns if there is
  /// any.
  template <class Suits>
  static bool mark_failures(int scalars, Batch& marks, Suits suits) {
    marks.fill(0);
    for (int i = 0; i < scalars; ++i)
      fill_batch(marks, [&](int k) { return suits(i, k) ? marks[k] : 1; });
    double count = 0;
#pragma omp simd reduction(+ : count)
    for (int k = 0; k < batch_cells; ++k) count += marks[k];
    return count > 0;
  }

  /// For the cells that the midpoint rule does not suit.
  void refine(const CellProgram<Real>& program, const Batch& is_fast) {
    const Reaction& reaction = program.reaction;
    stage(program, changes_, 0.5, third_);
    stage(program, third_, 1, fourth_);
    for (int i = 0; i < reaction.reacting; ++i) {
      fill_batch(changes_[i], [&](int k) {
        const double refined =
            (first_[i][k] + fourth_[i][k] + 2 * (changes_[i][k] + third_[i][k])) / 6;
        return is_fast[k] != 0 ? refined : changes_[i][k];
      });
    }
    const auto suits = [&](int i, int k) {
      return reaction.suits_runge_kutta(i, values_[i][k], first_[i][k], fourth_[i][k],
                                        changes_[i][k]);
    };
    Batch is_stiff;
    if (!mark_failures(reaction.reacting, is_stiff, suits)) return;
    for (int k = 0; k < count_; ++k) {
      if (is_fast[k] * is_stiff[k] != 0) react_stiffly(program, k);
    }
  }

  /// `ReactingCell::react`, with its explicit rules on vectors.
  void react(const CellProgram<Real>& program) {
    const Reaction& reaction = program.reaction;
    for (int i = 0; i < reaction.named; ++i) sample(reaction, i);
    if (reaction.reacting == 0) return evaluate(program);
    rates(program, 0, first_);
    stage(program, first_, 0.5, changes_);
    const auto suits = [&](int i, int k) {
      return reaction.suits_midpoint(i, values_[i][k], first_[i][k], changes_[i][k]);
    };
    if (Batch is_fast; mark_failures(reaction.reacting, is_fast, suits)) refine(program, is_fast);
    for (int i = 0; i < reaction.reacting; ++i) {
      fill_batch(changes_[i],
                 [&](int k) { return changes_[i][k] * capacities_[i][k] * reaction.gain; });
      put(program, i, changes_[i]);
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
  Batches changes_;  ///< at first, the second stage
  Batches third_;
  Batches fourth_;
};

}  // namespace advecta::internal::cpu
