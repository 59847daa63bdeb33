#include "cpu/cpu_device.hpp"

#include <algorithm>
#include <cstring>
#include <numeric>
#include <vector>

#include "core/curl.hpp"
#include "cpu/flow_moments.hpp"
#include "cpu/row_sampler.hpp"
#include "cpu/row_space.hpp"
#include "cpu/row_stepper.hpp"
#include "cpu/schedule.hpp"
#include "linear/host_arrays.hpp"
#include "parallel/threads.hpp"

namespace advecta::internal::cpu {
namespace {

template <class Real>
class CpuDevice final : public Device<Real> {
 public:
  explicit CpuDevice(const Settings& settings) : simd_(settings.simd), tiling_(settings.tiling) {}

  /// Whole vectors, and room for the populations that reach past the end of the row.
  Index pitch(int cells) const override {
    constexpr Index line = 64 / sizeof(Real);
    constexpr int longest_link = 2;
    const Index lanes = vector_bytes(simd_) / sizeof(Real);
    const Index touched = (cells + lanes - 1) / lanes * lanes + longest_link;
    return (touched + line - 1) / line * line;
  }

  bool has_a_thread_for_each_cell() const override { return false; }

  /// In a rock, its `GatherPlan` has a piece for about every third link.
  int sparse_overhead(int size) const override { return 2 * size; }

  ArrayDevice& arrays() override { return host_arrays(); }

  void load_rows(const Sweep<Real>& sweep, int parity, Index first_row,
                 std::span<const Real> values) override {
    if (first_row == 0) place_pages(sweep);
    provide_gathers(sweep.layout);
    const Index length = sweep.layout.cells[0];
    const int size = sweep.layout.size;
    parallel_for(std::ssize(values) / (length * size), [&](Index row) {
      for (int i = 0; i < size; ++i) {
        const Real* from = &values[(row * size + i) * length];
        for_each_entry(sweep, parity, i, {first_row + row, first_row + row + 1},
                       [=](Index x, Real& f) { f = from[x]; });
      }
    });
  }

  void save_rows(const Sweep<Real>& sweep, int parity, Index first_row,
                 std::span<Real> values) override {
    const Index length = sweep.layout.cells[0];
    const int size = sweep.layout.size;
    parallel_for(std::ssize(values) / (length * size), [&](Index row) {
      for (int i = 0; i < size; ++i) {
        Real* to = &values[(row * size + i) * length];
        for_each_entry(sweep, parity, i, {first_row + row, first_row + row + 1},
                       [=](Index x, Real f) { to[x] = f; });
      }
    });
  }

  void advance(std::span<const Stage<Real>> stages, Index first_step, Index steps) override {
    std::vector<RowStepper<Real>> steppers;
    steppers.reserve(stages.size());
    for (const Stage<Real>& stage : stages) steppers.emplace_back(stage, gather_plans_, simd_);
    const Index last = std::ssize(stages) - 1;
    const std::span<const Sweep<Real>> sweeps = stages[std::min(steps, last)].sweeps;
    const RowSpace space = row_space(sweeps);
    run_schedule(space, tiling_for(space), first_step, steps, [&](Index step, Range bands, int z) {
      steppers[std::min(step - first_step, last)].step(
          static_cast<int>(step % 2), rows_of(sweeps.front().layout, bands), z, step > first_step);
    });
    if (steps == 0) return;
    for (const Sweep<Real>& sweep : sweeps)
      apply_rules(sweep, static_cast<int>((first_step + steps) % 2));
  }

  void wait() override {}

  void run_programs(const Stage<Real>& stage, int parity) override {
    for (const Sweep<Real>& sweep : stage.sweeps) provide_gathers(sweep.layout);
    const RowStepper<Real> stepper(stage, gather_plans_, simd_);
    for_own_rows(stage.sweeps.front(),
                 [&](Range ys, int z) { stepper.run_programs(parity, ys, z); });
  }

  void update(const Stage<Real>& stage, int parity, Range rows) override {
    const RowStepper<Real> stepper(stage, gather_plans_, simd_);
    const Layout& layout = stage.sweeps.front().layout;
    const int ny = layout.cells[1];
    const bool flat = layout.cells[2] == 1;
    const Range ys = flat ? rows : Range{0, ny};
    const Index group = layout.is_sparse() ? layout.fluid.band_rows : group_rows;
    const Index in_plane = (ys.size() + group - 1) / group;
    parallel_for(in_plane * (flat ? 1 : rows.size() / ny), [&](Index i) {
      const Index y = ys.first + i % in_plane * group;
      stepper.step(parity, {y, std::min(y + group, ys.end)},
                   static_cast<int>(rows.first / ny + i / in_plane), false);
    });
  }

  void apply_rules(const Sweep<Real>& sweep, int parity) override {
    if (sweep.links.donor_count == 0) return;
    for_own_rows(sweep, [&](Range ys, int z) { apply_row_rules(sweep, parity, ys, z); });
  }

  Staging* staging() override { return nullptr; }

  void observe(const Sweep<Real>& sweep, int parity, Observable what, Range rows,
               std::span<Real> out) override {
    const Numbering numbers = sweep.layout.field_numbering();
    if (what == Observable::vorticity) {
      std::vector<Real> velocity(out.size());
      observe(sweep, parity, Observable::velocity, rows, velocity);
      curl_on_host<Real>(velocity, numbers, sweep.region, out);
      return;
    }
    const Index start = numbers.of_row(rows.first).first;
    sample_in_groups(
        sweep, parity, rows, [&](Index /*group*/, RowSampler<Real>& sampler, Range joined) {
          sampler.sample(joined, [&, first = numbers.of_row(joined.first).first - start](
                                     Index k, const Sample<Real>& sample) {
            if (what == Observable::value) out[first + k] = sample.value;
            if (what == Observable::velocity)
              std::ranges::copy(sample.velocity, &out[3 * (first + k)]);
          });
        });
  }

  Statistics statistics(const Sweep<Real>& sweep, int parity) override {
    return sum_rows<Statistics>(
        sweep, parity, [](RowSampler<Real>& sampler, Range joined, Statistics sum) {
          sampler.sample(joined,
                         [&](Index, const Sample<Real>& s) { sum = sum + Statistics::of(s); });
          return sum;
        });
  }

  Tally tally(const TallyTerms<Real>& terms) override {
    return sum_on_threads(terms.count(), terms);
  }

  Squares squares(const SquareTerms<Real>& terms) override {
    const auto link_sums = [&](const MediumPlace& place, auto read, auto flow) {
      return terms.template link_sums<decltype(read(0))>(place, read, flow);
    };
    const auto add = [&](RowSampler<Real>& sampler, Range joined, Squares sum) {
      const Index first = terms.sweep.layout.numbering().of_row(joined.first).first;
      sampler.visit(joined, link_sums, [&](Index k, const LinkSums<Real>& sums) {
        sum = sum + terms.of_cell(first + k, sums);
      });
      return sum;
    };
    return sum_rows<Squares>(terms.sweep, terms.parity, add) +
           sum_on_threads(terms.sweep.links.exchange_count,
                          [&](Index number) { return terms.of_exchange(number); });
  }

  void probe(const Sweep<Real>& sweep, int parity, std::span<const Cell> cells,
             std::span<Sample<Real>> out) override {
    parallel_for(std::ssize(cells), [&](Index n) { out[n] = probe_cell(sweep, parity, cells[n]); });
  }

  void add_moments(const Stage<Real>& stage, int parity, const FlowNodes& sums) override {
    visit_strips(stage, parity, [&](const Strip<Real>& strip) {
      cpu::add_moments(stage.sweeps.front().layout, strip, sums);
    });
  }

  void set_moments(const Stage<Real>& stage, int parity, const FlowNodes& wanted,
                   const EquilibriumSlopes& slopes) override {
    visit_strips(stage, parity, [&](const Strip<Real>& strip) {
      cpu::set_moments(stage.sweeps.front().layout, strip, wanted, slopes);
    });
  }

  /// Several prefetched streams, as in a step: a plain loop reaches only 60% of that on a Xeon.
  void touch_memory(float* values, Index count) override {
    constexpr Index streams = 8;
    constexpr Index line = 64 / sizeof(float);
    // An odd number of lines apart, the streams do not share cache sets.
    const Index length = (count / streams / line / 2 * 2 - 1) * line;
#pragma omp parallel for schedule(static)
    for (Index first = 0; first < length; first += line) {
      for (Index i = first; i < streams * length; i += length) {
        __builtin_prefetch(values + i + 4 * line);
#pragma omp simd
        for (Index k = i; k < i + line; ++k) values[k] += 1;
      }
    }
    for (Index i = std::max<Index>(0, streams * length); i < count; ++i) values[i] += 1;
  }

 private:
  static constexpr Index group_rows = 16;

  /// Calls `use(group, sampler, joined rows)` on all threads. Each group of rows stays with one.
  template <class Use>
  static void sample_in_groups(const Sweep<Real>& sweep, int parity, Range rows, const Use& use) {
    parallel_for((rows.size() + group_rows - 1) / group_rows,
                 [&, sampler = RowSampler(sweep, parity)](Index group) mutable {
                   const Index end = std::min(rows.end, rows.first + (group + 1) * group_rows);
                   for (Range joined{0, rows.first + group * group_rows}; joined.end < end;) {
                     joined = joined_rows(sweep.layout, joined.end, end);
                     use(group, sampler, joined);
                   }
                 });
  }

  /// `add(sampler, joined rows, sum)` returns the sum with those rows. It goes by groups of rows
  /// and then in their order, so that the threads leave no trace in the rounding.
  template <class Sum, class Add>
  static Sum sum_rows(const Sweep<Real>& sweep, int parity, const Add& add) {
    std::vector<Sum> sums((sweep.own_rows.size() + group_rows - 1) / group_rows);
    sample_in_groups(sweep, parity, sweep.own_rows,
                     [&](Index group, RowSampler<Real>& sampler, Range joined) {
                       sums[group] = add(sampler, joined, sums[group]);
                     });
    return std::accumulate(sums.begin(), sums.end(), Sum{});
  }

  void visit_strips(const Stage<Real>& stage, int parity,
                    const typename RowStepper<Real>::Visit& visit) const {
    const RowStepper<Real> stepper(stage, gather_plans_, simd_);
    for_own_rows(stage.sweeps.front(),
                 [&](Range ys, int z) { stepper.visit(parity, ys, z, visit); });
  }

  void provide_gathers(const Layout& layout) {
    if (layout.is_sparse() && !gather_plans_.contains(layout.fluid.cells))
      gather_plans_[layout.fluid.cells] = plan_gathers(layout);
  }

  Tiling tiling_for(const RowSpace& space) const {
    return tiling_ ? *tiling_ : choose_tiling(space);
  }

  /// Calls `visit(ys, z)` on the thread that updates those rows.
  template <class Visit>
  void for_own_rows(const Sweep<Real>& sweep, Visit visit) const {
    const RowSpace space = row_space<Real>({&sweep, 1});
    run_schedule(space, {1, space.cells[1], tiling_for(space).threads}, 0, 1,
                 [&](Index, Range bands, int z) { visit(rows_of(sweep.layout, bands), z); });
  }

  /// A page lies near the thread that touches it first, which should be the one that updates it.
  void place_pages(const Sweep<Real>& sweep) const {
    for_own_rows(sweep, [&](Range ys, int z) {
      for (int i = 0; i < sweep.layout.size; ++i) {
        for (auto y = static_cast<int>(ys.first); y < ys.end; ++y)
          touch(
              sweep.populations[i * sweep.layout.slot_stride + sweep.layout.cell_index({0, y, z})]);
      }
    });
  }

  /// Writes a value, and leaves it as it is.
  static void touch(volatile Real& value) {
    const Real same = value;
    value = same;
  }

  Simd simd_;
  std::optional<Tiling> tiling_;

  GatherPlans gather_plans_;  ///< made when a sweep is first used
};

}  // namespace

template <class Real>
std::unique_ptr<Device<Real>> make_device(const Settings& settings) {
  return std::make_unique<CpuDevice<Real>>(settings);
}

template std::unique_ptr<Device<float>> make_device(const Settings&);
template std::unique_ptr<Device<double>> make_device(const Settings&);

}  // namespace advecta::internal::cpu
