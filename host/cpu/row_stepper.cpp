#include "cpu/row_stepper.hpp"

#include <algorithm>

#include "advecta/internal/kernel/exchange.hpp"
#include "cpu/dense_strip.hpp"
#include "cpu/schedule.hpp"

namespace advecta::internal::cpu {
namespace {

/// Calls `use` with the instruction set as a constant.
template <class Use>
auto with_simd([[maybe_unused]] Simd simd, Use use) {
#ifdef ADVECTA_HAS_AVX
  if (simd == Simd::avx512) return use(std::integral_constant<Simd, Simd::avx512>{});
  if (simd == Simd::avx2) return use(std::integral_constant<Simd, Simd::avx2>{});
#endif
  return use(std::integral_constant<Simd, Simd::baseline>{});
}

template <class Real>
void save_row_taps(const Sweep<Real>& sweep, int parity, Range ys, int z) {
  const LinkTable<Real> links = sweep.links;
  if (links.tap_count == 0) return;
  const RowStart* starts = links.row_starts + sweep.layout.row_of(0, z);
  for (Index tap = starts[ys.first].tap, end = starts[ys.end].tap; tap < end; ++tap)
    links.save_tap(sweep.populations, sweep.form.flow, parity, tap);
}

}  // namespace

template <class Real>
RowStepper<Real>::RowStepper(std::span<const Sweep<Real>> sweeps, Simd simd) : sweeps_(sweeps) {
  Index row_bytes = 0;
  for (const Sweep<Real>& sweep : sweeps) {
    kernels_.push_back(with_simd(simd, [&](auto set) {
      return sweep.form.weighting == Weighting::none
                 ? find_kernel<decltype(set)::value>(sweep)
                 : find_link_kernel<decltype(set)::value>(sweep);
    }));
    flow_gives_weights_ = flow_gives_weights_ || sweep.form.weighting == Weighting::flow;
    reach_ = std::max(reach_, sweep.layout.reach);
    row_bytes += sweep.layout.size * sweep.layout.pitch * Index{sizeof(Real)};
  }
  // A batch's populations stay in the second-level cache from its rules to its taps.
  batch_rows_ += second_level_cache() / 3 / std::max<Index>(row_bytes, 1);
}

template <class Real>
void RowStepper<Real>::step(int parity, Range ys, int z, bool rules_are_due) const {
  for (Index y = ys.first; y < ys.end;) {
    const Range batch = batch_from(y, ys.end);
    for (const Sweep<Real>& sweep : sweeps_) {
      if (rules_are_due) apply_row_rules(sweep, parity, batch, z);
    }
    collide_rows(parity, batch, z);
    for (const Sweep<Real>& sweep : sweeps_) save_row_taps(sweep, parity, batch, z);
    y = batch.end;
  }
}

template <class Real>
void RowStepper<Real>::collide_rows(int parity, Range ys, int z) const {
  const Strip<Real> first = open_rows(sweeps_[0], parity, ys, z);
  const Real* arrived = flow_gives_weights_ ? copy_arrivals(first) : nullptr;
  kernels_[0](sweeps_[0], first);
  close_rows(sweeps_[0], first);
  for (std::size_t part = 1; part < sweeps_.size(); ++part) {
    Strip<Real> strip = open_rows(sweeps_[part], parity, ys, z);
    strip.flow = &first;
    strip.arrived = arrived;
    kernels_[part](sweeps_[part], strip);
    close_rows(sweeps_[part], strip);
  }
}

/// The flow's step overwrites what arrived, and the scalars that it carries need both.
template <class Real>
const Real* RowStepper<Real>::copy_arrivals(const Strip<Real>& flow) const {
  const int size = sweeps_.front().layout.size;
  thread_local std::vector<Real> copy;
  copy.resize(std::max<std::size_t>(copy.size(), size * flow.rows * flow.pitch));
  for (int i = 0; i < size; ++i) {
    for (Index row = 0; row < flow.rows; ++row)
      std::copy_n(address(flow.slots[i] + row * flow.pitch, flow.length), flow.length,
                  &copy[(i * flow.rows + row) * flow.pitch]);
  }
  return copy.data();
}

/// A row whose links may wrap along y is a batch of its own.
template <class Real>
Range RowStepper<Real>::batch_from(Index y, Index end) const {
  const Range inner{reach_, sweeps_.front().layout.cells[1] - reach_};
  return {y, inner.contains(y) ? std::min({y + batch_rows_, end, inner.end}) : y + 1};
}

template <class Real>
void apply_row_rules(const Sweep<Real>& sweep, int parity, Range ys, int z) {
  const LinkTable<Real> links = sweep.links;
  if (links.tap_count == 0) return;
  const RowStart* starts = links.row_starts + sweep.layout.row_of(0, z);
  const RowStart first = starts[ys.first];
  const RowStart end = starts[ys.end];
  for (Index rule = first.rule; rule < end.rule; ++rule)
    links.apply_rule(sweep.populations, parity, rule);
  for (Index number = first.exchange; number < end.exchange; ++number)
    apply_exchange(sweep, parity, number);
}

template class RowStepper<float>;
template class RowStepper<double>;
template void apply_row_rules(const Sweep<float>&, int, Range, int);
template void apply_row_rules(const Sweep<double>&, int, Range, int);

}  // namespace advecta::internal::cpu
