// What the CPU and CUDA back ends provide.
#pragma once

#include <functional>
#include <memory>
#include <span>

#include "advecta/internal/kernel/array_device.hpp"
#include "advecta/internal/kernel/observe.hpp"
#include "advecta/internal/kernel/squares.hpp"
#include "advecta/internal/kernel/stage.hpp"
#include "advecta/internal/kernel/tally.hpp"

namespace advecta::internal {

/// Copies between a GPU and pinned host memory, which run beside the kernels.
class Staging {
 public:
  virtual ~Staging() = default;

  /// At least this much; what an earlier call gave may be gone.
  virtual std::byte* pinned(std::size_t bytes) = 0;
  virtual void to_host(void* to, std::span<const std::byte> from) = 0;
  virtual void to_device(std::span<std::byte> to, const void* from) = 0;
  virtual void wait() = 0;
};

/// Memory and kernels. Pointers inside a `Sweep` are the device's; spans are the host's.
template <class Real>
class Device {
 public:
  virtual ~Device() = default;

  /// The padded length of a row of `cells` cells.
  virtual Index pitch(int cells) const = 0;

  /// If so, a flow that gives the weights of a scalar needs the array `FlowDrive::arrived`, and the
  /// links need `LinkTable::wall_words`.
  virtual bool has_a_thread_for_each_cell() const = 0;

  /// About how many bytes it keeps for itself for each cell of sparse storage, on a lattice of this
  /// size.
  virtual int sparse_overhead(int /*size*/) const { return 0; }

  /// Its memory, and its work on other arrays than the populations.
  virtual ArrayDevice& arrays() = 0;

  /// Sets the populations of whole rows, before a step of this parity. `values` is ordered by row,
  /// population and stored cell, with room for a whole row of cells.
  virtual void load_rows(const Sweep<Real>& sweep, int parity, Index first_row,
                         std::span<const Real> values) = 0;

  /// The reverse.
  virtual void save_rows(const Sweep<Real>& sweep, int parity, Index first_row,
                         std::span<Real> values) = 0;

  /// Takes `steps` steps, and applies the boundary rules that follow the last. Each step has the
  /// next stage, and so have the rules before it. The last stage serves for all that is left. The
  /// call may return before the work is done.
  virtual void advance(std::span<const Stage<Real>> stages, Index first_step, Index steps) = 0;
  virtual void wait() = 0;

  // A step in pieces, for a rank that exchanges populations between them.
  /// Collides and streams whole layers of rows, and saves their donors.
  virtual void update(const Stage<Real>& stage, int parity, Range rows) = 0;
  /// Only fills the arrays of the programs.
  virtual void run_programs(const Stage<Real>& stage, int parity) = 0;
  /// Before a step of this parity.
  virtual void apply_rules(const Sweep<Real>& sweep, int parity) = 0;
  /// Null if the device is the host, whose memory needs no copy and whose calls do not return
  /// early.
  virtual Staging* staging() = 0;

  /// Fills the fluid cells of `out`, which starts as zeros. It is the part of a field that starts
  /// with `rows`, with one value or three for each cell. The vorticity needs all rows.
  virtual void observe(const Sweep<Real>& sweep, int parity, Observable what, Range rows,
                       std::span<Real> out) = 0;
  /// The same for the rank's own rows, with `out` in the device's memory. It has no vorticity.
  virtual void observe_in_place(const Sweep<Real>& sweep, int parity, Observable what,
                                std::span<Real> out) {
    observe(sweep, parity, what, sweep.own_rows, out);
  }
  /// Copies a field to the host. Any one thread may call it, also while the next steps run.
  using Fetch = std::function<void(std::span<Real>)>;
  /// Makes a whole field of `size` values in the device's memory, where it stays as long as the
  /// result lives. The host's own device has no use for that, and returns nothing.
  virtual Fetch hold_field(const Sweep<Real>& /*sweep*/, int /*parity*/, Observable /*what*/,
                           Scaling /*scaling*/, Index /*size*/) {
    return {};
  }
  virtual Statistics statistics(const Sweep<Real>& sweep, int parity) = 0;
  virtual Tally tally(const TallyTerms<Real>& terms) = 0;
  virtual Squares squares(const SquareTerms<Real>& terms) = 0;
  virtual void probe(const Sweep<Real>& sweep, int parity, std::span<const Cell> cells,
                     std::span<Sample<Real>> out) = 0;

  // For a flow, as in `Solver`.
  virtual void add_moments(const Stage<Real>& stage, int parity, const FlowNodes& sums) = 0;
  virtual void set_moments(const Stage<Real>& stage, int parity, const FlowNodes& wanted,
                           const EquilibriumSlopes& slopes) = 0;

  /// Reads and rewrites `values` in place, as fast as the memory allows: the yardstick for speed.
  virtual void touch_memory(float* values, Index count) = 0;
};

}  // namespace advecta::internal
