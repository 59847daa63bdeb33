// A thread applies the rules of its cell before it collides, and saves the cell's donors
// afterwards. They touch only entries that the cell owns in that step, so they need no launch of
// their own.
#pragma once

#include <cuda_runtime.h>

#include "advecta/internal/kernel/exchange.hpp"

namespace advecta::internal::cuda {

template <class Real>
class CellLinks {
 public:
  /// `index` is the cell's place in an array with one value for each cell.
  __device__ CellLinks(const Sweep<Real>& sweep, Index index)
      : sweep_(sweep), bit_(static_cast<unsigned>(index) % FluidWord::cells) {
    if (sweep.links.donor_count != 0)
      word_ = sweep.links.wall_words[static_cast<std::uint64_t>(index) / FluidWord::cells];
  }

  /// It is apart from the constructor, so that other loads can share the wait for that one.
  ADVECTA_INLINE void find() {
    if ((word_.fluid >> bit_) % 2 == 0) return;
    const LinkStart* starts = sweep_.links.wall_starts + word_.number_at(bit_);
    first_ = starts[0];
    end_ = starts[1];
  }

  ADVECTA_INLINE void apply_rules(int parity) const {
    ADVECTA_KEEP_LOOP
    for (int n = first_.rule; n < end_.rule; ++n)
      sweep_.links.apply_rule(sweep_.populations, parity, n);
  }

  /// Of the link form. `arrived` is the cell's place in `FlowDrive::arrived`.
  template <bool in_flow>
  ADVECTA_INLINE void apply_exchanges(int parity, const MediumPlace& place,
                                      const Real* arrived) const {
    const auto flow = [&](int i) { return arrived[i * sweep_.layout.cell_values]; };
    ADVECTA_KEEP_LOOP
    for (int n = first_.exchange; n < end_.exchange; ++n)
      deliver(sweep_, parity, n,
              exchange(sweep_, parity, n, place, in_flow, flow, sweep_.populations[place.cell]));
    ADVECTA_KEEP_LOOP
    for (int n = first_.swap; n < end_.swap && in_flow; ++n) apply_swap(sweep_, parity, n, arrived);
  }

  ADVECTA_INLINE void save_donors(int parity) const {
    ADVECTA_KEEP_LOOP
    for (int n = first_.donor; n < end_.donor; ++n)
      sweep_.links.save_donor(sweep_.populations, sweep_.form.medium.flow, parity, n);
  }

 private:
  const Sweep<Real>& sweep_;
  unsigned bit_;
  FluidWord word_;
  LinkStart first_;
  LinkStart end_;
};

}  // namespace advecta::internal::cuda
