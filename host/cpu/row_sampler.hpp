// The values of a whole row of cells.
#pragma once

#include <vector>

#include "advecta/internal/kernel/observe.hpp"
#include "cpu/row_entries.hpp"

namespace advecta::internal::cpu {

/// `sample_cell` for a whole row, in loops that vectorise.
template <class Real>
class RowSampler {
 public:
  RowSampler(const Sweep<Real>& sweep, int parity) : sweep_(sweep), parity_(parity) {}

  /// Calls `use(x, sample)` for each fluid cell of the row.
  template <class Use>
  void sample(Index row, Use use) {
    const Layout& layout = sweep_.layout;
    for (std::vector<Real>& sums : sums_) sums.assign(layout.cells[0], 0);
    const bool on_links = sweep_.form.weighting != Weighting::none;
    on_links ? sum_on_links(row) : sum_moments(row);
    for (Index x = 0; x < layout.cells[0]; ++x) {
      const Index cell = row * layout.pitch + x;
      if (sweep_.region.solid != nullptr && sweep_.region.solid[cell] != 0) continue;
      const Vector<Real> three{sums_[0][x], sums_[1][x], sums_[2][x]};
      use(x, on_links ? sample_from_links(sweep_, cell, three[0], three[1], 1 + three[2])
                      : sample_from_moments(sweep_, cell, sums_[3][x], three));
    }
  }

 private:
  /// Leaves the momentum, and then the sum.
  void sum_moments(Index row) {
    for (int i = 0; i < sweep_.layout.size; ++i) {
      add(i, row, 1, sums_[3].data());
      for (int axis = 0; axis < 3 && sweep_.kind == Kind::flow; ++axis) {
        add(i, row, sweep_.layout.velocities[i][axis], sums_[axis].data());
      }
    }
  }

  /// Leaves h₀, Σ F (h − h₀), and the capacity less one.
  void sum_on_links(Index row) {
    const Layout& layout = sweep_.layout;
    const StoredWeights<Real> weights = sweep_.form.arriving;
    const Index here = weights.offset(first_cell_of_row(layout.cells, row));
    Real* rest = sums_[0].data();
    Real* excess = sums_[1].data();
    Real* density = sums_[2].data();
    Real* arriving = sums_[3].data();
    add(0, row, 1, rest);
    for (int i = 0; i < layout.size; ++i) {
      if (const View<const Real> flow = sweep_.form.flow; flow != nullptr) {
        for_each_entry(sweep_, parity_, i, row,
                       [&, own = address(sweep_.populations, 0)](Index x, const Real& h) {
                         density[x] += flow[&h - own];
                         arriving[x] = weights.even[i] + flow[&h - own];
                       });
      } else if (i > 0) {
        for (Index x = 0; x < layout.cells[0]; ++x)
          arriving[x] = arriving_weight<Real>(weights, i, layout.velocities[i], here + x);
      }
      for_each_entry(sweep_, parity_, i, row,
                     [=](Index x, Real h) { excess[x] += arriving[x] * (h - rest[x]); });
    }
  }

  void add(int i, Index row, int weight, Real* sums) const {
    if (weight == 0) return;
    for_each_entry(sweep_, parity_, i, row,
                   [=](Index x, Real f) { sums[x] += static_cast<Real>(weight) * f; });
  }

  const Sweep<Real>& sweep_;
  int parity_;
  std::array<std::vector<Real>, 4> sums_;
};

}  // namespace advecta::internal::cpu
