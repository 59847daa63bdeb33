// The values of whole rows of cells.
#pragma once

#include <bit>
#include <vector>

#include "advecta/internal/kernel/observe.hpp"
#include "cpu/row_entries.hpp"
#include "cpu/simd.hpp"

namespace advecta::internal::cpu {

/// `sample_cell`, on vectors.
template <class Real>
class RowSampler {
 public:
  RowSampler(const Sweep<Real>& sweep, int parity) : sweep_(sweep), parity_(parity) {}

  /// Calls `use(k, sample)` for the k-th stored cell of some `joined_rows`, if it is fluid.
  template <class Use>
  void sample(Range rows, Use use) {
    const auto make = [&](const MediumPlace& place, auto read, auto flow) {
      return sample_of(sweep_, place.cell,
                       content_of<decltype(read(0))>(sweep_, place, read, flow));
    };
    visit(rows, make, use);
  }

  /// The same for any set of numbers that `make(place, read, flow)` gives, for a cell or a vector.
  /// Its arguments are those of `content_of`.
  template <class Make, class Use>
  void visit(Range rows, Make make, Use use) {
    const Layout& layout = sweep_.layout;
    const Range cells = cells_of(layout.numbering(), rows);
    length_ = cells.size();
    if (length_ == 0) return;
    first_ = MediumPlace::of(sweep_, first_cell_of_row(layout.cells, rows.first));
    gather(rows);
    const std::uint8_t* solid = layout.is_sparse() ? nullptr : sweep_.region.solid;
    const auto use_fluid = [&](Index k, const auto& numbers) {
      if (solid == nullptr || solid[cells.first + k] == 0) use(k, numbers);
    };
    using Numbers = decltype(make_at<Real>(0, make));
    constexpr int count = sizeof(Numbers) / sizeof(Real);
    Index k = 0;
    for (; k + lanes <= length_; k += lanes) {
      const auto vectors = std::bit_cast<std::array<Lanes, count>>(make_at<Lanes>(k, make));
      for (int n = 0; n < lanes; ++n) {
        std::array<Real, count> own;
        for (int i = 0; i < count; ++i) own[i] = vectors[i][n];
        use_fluid(k + n, std::bit_cast<Numbers>(own));
      }
    }
    for (; k < length_; ++k) use_fluid(k, make_at<Real>(k, make));
  }

 private:
  using Lanes = typename Pack<Real, vector_bytes(Simd::baseline)>::Type;
  static constexpr int lanes = sizeof(Lanes) / sizeof(Real);

  void gather(Range rows) {
    const View<const Real> flow = sweep_.form.medium.flow;
    own_.resize(sweep_.layout.size * length_);
    flow_.resize(flow != nullptr ? own_.size() : 0);
    for (int i = 0; i < sweep_.layout.size; ++i) {
      for_each_entry(sweep_, parity_, i, rows,
                     [to = &own_[i * length_]](Index k, Real f) { to[k] = f; });
      if (flow == nullptr) continue;
      for_each_entry(sweep_, parity_, i, rows,
                     [flow, to = &flow_[i * length_], first = address(sweep_.populations, 0)](
                         Index k, const Real& h) { to[k] = flow[&h - first]; });
    }
  }

  template <class T, class Make>
  [[gnu::flatten]] auto make_at(Index k, Make make) const {
    const auto reader_of = [&](const std::vector<Real>& values) {
      return [&](int i) { return load<T>(&values[i * length_ + k]); };
    };
    const MediumPlace place{first_.cell + k, first_.in_last + k, first_.in_next + k};
    return make(place, reader_of(own_), reader_of(flow_));
  }

  const Sweep<Real>& sweep_;
  int parity_;
  MediumPlace first_;
  Index length_ = 0;
  std::vector<Real> own_;  ///< population by population, like the next
  std::vector<Real> flow_;
};

}  // namespace advecta::internal::cpu
