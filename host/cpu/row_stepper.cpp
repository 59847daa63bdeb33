#include "cpu/row_stepper.hpp"

#include <algorithm>

#include "advecta/internal/kernel/exchange.hpp"
#include "cpu/dense_strip.hpp"
#include "cpu/flow_moments.hpp"
#include "cpu/schedule.hpp"
#include "cpu/sparse_strip.hpp"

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
void save_row_donors(const Sweep<Real>& sweep, int parity, Range ys, int z) {
  const LinkTable<Real> links = sweep.links;
  if (links.donor_count == 0) return;
  const LinkStart* starts = links.row_starts + sweep.layout.row_of(0, z);
  for (Index donor = starts[ys.first].donor, end = starts[ys.end].donor; donor < end; ++donor)
    links.save_donor(sweep.populations, sweep.form.medium.flow, parity, donor);
}

}  // namespace

template <class Real>
RowStepper<Real>::RowStepper(const Stage<Real>& stage, const GatherPlans& plans, Simd simd)
    : stage_(stage), sweeps_(stage.sweeps), program_kernel_(with_simd(simd, [](auto set) {
        return find_program_kernel<decltype(set)::value, Real>();
      })) {
  Index row_bytes = 0;
  for (const Sweep<Real>& sweep : sweeps_) {
    kernels_.push_back(with_simd(simd, [&](auto set) {
      const KernelSpec spec = kernel_on_cpu(sweep.kernel);
      return spec.is_on_links() ? find_link_kernel<decltype(set)::value, Real>(spec)
                                : find_plain_kernel<decltype(set)::value, Real>(spec);
    }));
    if (sweep.layout.is_sparse()) plans_.push_back(&plans.at(sweep.layout.fluid.cells));
    flow_gives_weights_ = flow_gives_weights_ || sweep.kernel.weighting == Weighting::flow;
    reach_ = std::max(reach_, sweep.layout.reach);
    row_bytes += sweep.layout.size * sweep.layout.pitch * Index{sizeof(Real)};
  }
  // A batch's populations stay in the second-level cache from its rules to its donors.
  batch_rows_ += second_level_cache() / 3 / std::max<Index>(row_bytes, 1);
}

template <class Real>
void RowStepper<Real>::step(int parity, Range ys, int z, bool rules_are_due) const {
  for (Index y = ys.first; y < ys.end;) {
    const Range batch = batch_from(y, ys.end);
    for (const Sweep<Real>& sweep : sweeps_) {
      if (rules_are_due) apply_row_rules(sweep, parity, batch, z);
    }
    for_strips(parity, batch, z, [&](auto open, auto close) { collide(open, close); });
    for (const Sweep<Real>& sweep : sweeps_) save_row_donors(sweep, parity, batch, z);
    y = batch.end;
  }
}

template <class Real>
void RowStepper<Real>::run_programs(int parity, Range ys, int z) const {
  for (Range batch{0, ys.first}; batch.end < ys.end;) {
    batch = batch_from(batch.end, ys.end);
    for_strips(parity, batch, z, [&](auto open, auto /*close*/) { open_and_run_programs(open); });
  }
}

template <class Real>
void RowStepper<Real>::visit(int parity, Range ys, int z, const Visit& use) const {
  for (Range batch{0, ys.first}; batch.end < ys.end;) {
    batch = batch_from(batch.end, ys.end);
    for_strips(parity, batch, z, [&](auto open, auto close) {
      const Strip<Real> strip = open(0);
      use(strip);
      close(0, strip);
    });
  }
}

/// Calls `work(open, close)` for each strip of a batch of rows. `open(part)` gives a part's strip,
/// and `close(part, strip)` puts it back.
template <class Real>
template <class Work>
void RowStepper<Real>::for_strips(int parity, Range ys, int z, Work work) const {
  const Layout& layout = sweeps_.front().layout;
  if (!layout.is_sparse()) {
    return work(
        [&](std::size_t part) { return open_rows(sweeps_[part], parity, ys, z); },
        [&](std::size_t part, const Strip<Real>& strip) { close_rows(sweeps_[part], strip); });
  }
  const auto band = static_cast<int>(ys.first / layout.fluid.band_rows);
  const Range all = layout.cells_of_band(band, z);
  const Index number = Index{z} * layout.bands_in_plane() + band;
  // The scalars need what the first part has gathered. Only programs need what all have.
  struct alignas(64) Buffer : std::array<Real, max_populations * gathered_cells> {};
  thread_local std::vector<Buffer> buffers;
  buffers.resize(std::max(buffers.size(), sweeps_.size()));
  const auto buffer_of = [&, first = buffers.data()](std::size_t part) {
    return parity == 0 ? nullptr : first[stage_.programs.empty() && part > 0 ? 1 : part].data();
  };
  for (Index group = 0, first = all.first; first < all.end; ++group, first += gathered_cells) {
    const Range cells{first, std::min(first + gathered_cells, all.end)};
    work(
        [&](std::size_t part) {
          if (parity == 1)
            copy_pieces<false>(sweeps_[part].populations, (*plans_[part])[number], group,
                               buffer_of(part));
          return strip_of_cells(sweeps_[part], cells, buffer_of(part));
        },
        [&](std::size_t part, const Strip<Real>&) {
          if (parity == 1)
            copy_pieces<true>(sweeps_[part].populations, (*plans_[part])[number], group,
                              buffer_of(part));
        });
  }
}

template <class Real>
template <class Open>
std::span<const Strip<Real>> RowStepper<Real>::open_and_run_programs(Open open) const {
  if (stage_.programs.empty()) return {};
  thread_local std::vector<Strip<Real>> strips;
  strips.clear();
  for (std::size_t part = 0; part < sweeps_.size(); ++part) strips.push_back(open(part));
  program_kernel_(stage_, strips);
  return strips;
}

template <class Real>
template <class Open, class Close>
void RowStepper<Real>::collide(Open open, Close close) const {
  const std::span<const Strip<Real>> opened = open_and_run_programs(open);
  const Strip<Real> first = opened.empty() ? open(0) : opened[0];
  const Real* arrived = flow_gives_weights_ ? copy_arrivals(first) : nullptr;
  if (stage_.sums.node_of != nullptr) add_moments(sweeps_[0].layout, first, stage_.sums);
  kernels_[0](sweeps_[0], first);
  close(0, first);
  for (std::size_t part = 1; part < sweeps_.size(); ++part) {
    Strip<Real> strip = opened.empty() ? open(part) : opened[part];
    strip.flow = &first;
    strip.arrived = arrived;
    kernels_[part](sweeps_[part], strip);
    close(part, strip);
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

/// In dense storage, a row whose links may wrap along y is a batch of its own.
template <class Real>
Range RowStepper<Real>::batch_from(Index y, Index end) const {
  const Layout& layout = sweeps_.front().layout;
  if (layout.is_sparse()) return {y, std::min(y + layout.fluid.band_rows, end)};
  const Range inner{reach_, layout.cells[1] - reach_};
  return {y, inner.contains(y) ? std::min({y + batch_rows_, end, inner.end}) : y + 1};
}

/// Left to itself, the compiler calls the small functions of each link, which is much slower.
template <class Real>
[[gnu::flatten]] void apply_row_rules(const Sweep<Real>& sweep, int parity, Range ys, int z) {
  const LinkTable<Real> links = sweep.links;
  if (links.donor_count == 0) return;
  const LinkStart* starts = links.row_starts + sweep.layout.row_of(0, z);
  const LinkStart first = starts[ys.first];
  const LinkStart end = starts[ys.end];
  for (Index rule = first.rule; rule < end.rule; ++rule)
    links.apply_rule(sweep.populations, parity, rule);
  for (Index number = first.exchange; number < end.exchange; ++number)
    apply_exchange(sweep, parity, number);
  // A rock has millions, and each is the first in its step to touch its entries.
  constexpr Index ahead = 48;
  for (Index number = first.swap; number < end.swap; ++number) {
    const SwapRule& later = links.swaps[std::min<Index>(number + ahead, links.swap_count - 1)];
    const Index entry = links.donors[later.outgoing][parity];
    __builtin_prefetch(&sweep.form.medium.flow[entry]);
    __builtin_prefetch(&sweep.populations[entry]);
    apply_swap(sweep, parity, number);
  }
}

template class RowStepper<float>;
template class RowStepper<double>;
template void apply_row_rules(const Sweep<float>&, int, Range, int);
template void apply_row_rules(const Sweep<double>&, int, Range, int);

}  // namespace advecta::internal::cpu
