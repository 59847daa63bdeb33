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

  /// Calls `use(k, sample)` for the k-th stored cell of some `joined_rows`, if it is fluid.
  template <class Use>
  void sample(Range rows, Use use) {
    const Range cells = cells_of(sweep_.layout.numbering(), rows);
    if (cells.size() == 0) return;
    for (std::vector<Real>& sums : sums_) sums.assign(cells.size(), 0);
    const bool on_links = sweep_.form.weighting != Weighting::none;
    on_links ? sum_on_links(rows) : sum_moments(rows);
    const std::uint8_t* solid = sweep_.layout.is_sparse() ? nullptr : sweep_.region.solid;
    for (Index x = 0; x < cells.size(); ++x) {
      const Index cell = cells.first + x;
      if (solid != nullptr && solid[cell] != 0) continue;
      const Vector<Real> three{sums_[0][x], sums_[1][x], sums_[2][x]};
      use(x, on_links ? sample_from_links(sweep_, cell, three[0], three[1],
                                          sweep_.form.materials.capacity_of(cell) + three[2])
                      : sample_from_moments(sweep_, cell, sums_[3][x], three));
    }
  }

 private:
  /// Leaves the momentum, and then the sum.
  void sum_moments(Range rows) {
    for (int i = 0; i < sweep_.layout.size; ++i) {
      if (sweep_.kind == Kind::scalar) {
        add(i, rows, sums_[3].data());
        continue;
      }
      populations_.resize(sums_[3].size());
      for_each_entry(sweep_, parity_, i, rows,
                     [to = populations_.data()](Index x, Real f) { to[x] = f; });
      for (int k = 0; k < 4; ++k) {
        const auto weight = static_cast<Real>(k == 3 ? 1 : sweep_.layout.velocities[i][k]);
        if (weight == 0) continue;
        for (std::size_t x = 0; x < populations_.size(); ++x)
          sums_[k][x] += weight * populations_[x];
      }
    }
  }

  /// Leaves h₀, Σ F (h − h₀), and what the flow's density adds to the capacity.
  void sum_on_links(Range rows) {
    const Layout& layout = sweep_.layout;
    const StoredWeights<Real> weights = sweep_.form.arriving;
    const Index here = weights.offset(layout, first_cell_of_row(layout.cells, rows.first));
    const Materials<Real>& materials = sweep_.form.materials;
    const Index first_cell = layout.numbering().of_row(rows.first).first;
    Real* rest = sums_[0].data();
    Real* excess = sums_[1].data();
    Real* density = sums_[2].data();
    Real* arriving = sums_[3].data();
    add(0, rows, rest);
    for (int i = 0; i < layout.size; ++i) {
      if (const View<const Real> flow = sweep_.form.flow; flow != nullptr) {
        for_each_entry(sweep_, parity_, i, rows,
                       [&, own = address(sweep_.populations, 0)](Index x, const Real& h) {
                         density[x] += flow[&h - own];
                         arriving[x] = weights.even[i] + flow[&h - own];
                       });
        for (Index x = 0; materials.walls != nullptr && x < std::ssize(sums_[3]); ++x) {
          if (materials.is_walled(first_cell + x, i)) arriving[x] = weights.even[i];
          if (materials.is_walled(first_cell + x, 0)) density[x] = 0;
        }
      } else if (i > 0) {
        for (Index x = 0; x < std::ssize(sums_[3]); ++x)
          arriving[x] = arriving_weight<Real>(weights, i, layout.velocities[i], here + x);
      }
      for_each_entry(sweep_, parity_, i, rows,
                     [=](Index x, Real h) { excess[x] += arriving[x] * (h - rest[x]); });
    }
  }

  void add(int i, Range rows, Real* sums) const {
    for_each_entry(sweep_, parity_, i, rows, [=](Index x, Real f) { sums[x] += f; });
  }

  const Sweep<Real>& sweep_;
  int parity_;
  std::array<std::vector<Real>, 4> sums_;
  std::vector<Real> populations_;  ///< one of each cell
};

}  // namespace advecta::internal::cpu
