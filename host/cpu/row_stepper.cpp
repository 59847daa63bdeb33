#include "cpu/row_stepper.hpp"

#include <algorithm>

#include "cpu/schedule.hpp"

namespace advecta::internal::cpu {
namespace {

template <class Real>
RowKernel<Real> kernel_for(const Sweep<Real>& sweep, [[maybe_unused]] Simd simd) {
#ifdef ADVECTA_HAS_AVX
  if (simd == Simd::avx512) return find_kernel<Simd::avx512>(sweep);
  if (simd == Simd::avx2) return find_kernel<Simd::avx2>(sweep);
#endif
  return find_kernel<Simd::baseline>(sweep);
}

/// Their populations stay in the second-level cache from a batch's rules to its taps.
Index rows_in_batch(const Layout& layout, Index value_bytes) {
  return 1 + second_level_cache() / 3 / (layout.size * layout.pitch * value_bytes);
}

}  // namespace

template <class Real>
RowStepper<Real>::RowStepper(const Sweep<Real>& sweep, Simd simd)
    : sweep_(sweep),
      kernel_(kernel_for(sweep, simd)),
      batch_rows_(rows_in_batch(sweep.layout, sizeof(Real))) {}

template <class Real>
void RowStepper<Real>::step(int parity, Range ys, int z, bool rules_are_due) const {
  for (Index y = ys.first; y < ys.end;) {
    const Range batch = batch_from(y, ys.end);
    if (rules_are_due) apply_rules(parity, batch, z);
    kernel_(sweep_, parity, batch, z);
    save_taps(parity, batch, z);
    y = batch.end;
  }
}

/// A row whose links may wrap along y is a batch of its own.
template <class Real>
Range RowStepper<Real>::batch_from(Index y, Index end) const {
  const Range inner{sweep_.layout.reach, sweep_.layout.cells[1] - sweep_.layout.reach};
  return {y, inner.contains(y) ? std::min({y + batch_rows_, end, inner.end}) : y + 1};
}

template <class Real>
void RowStepper<Real>::apply_rules(int parity, Range ys, int z) const {
  const LinkTable<Real> links = sweep_.links;
  if (links.rule_count == 0) return;
  const auto* starts = links.row_starts + sweep_.layout.row_of(0, z);
  for (Index rule = starts[ys.first][0], end = starts[ys.end][0]; rule < end; ++rule)
    links.apply_rule(sweep_.populations, parity, rule);
}

template <class Real>
void RowStepper<Real>::save_taps(int parity, Range ys, int z) const {
  const LinkTable<Real> links = sweep_.links;
  if (links.tap_count == 0) return;
  const auto* starts = links.row_starts + sweep_.layout.row_of(0, z);
  for (Index tap = starts[ys.first][1], end = starts[ys.end][1]; tap < end; ++tap)
    links.save_tap(sweep_.populations, parity, tap);
}

template class RowStepper<float>;
template class RowStepper<double>;

}  // namespace advecta::internal::cpu
