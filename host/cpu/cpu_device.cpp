#include "cpu/cpu_device.hpp"

#include <algorithm>
#include <cstring>
#include <list>
#include <numeric>
#include <vector>

#include "core/curl.hpp"
#include "parallel/threads.hpp"

#include "cpu/page_buffer.hpp"
#include "cpu/row_sampler.hpp"
#include "cpu/row_stepper.hpp"
#include "cpu/schedule.hpp"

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

  bool keeps_arrivals() const override { return false; }

  void* allocate(Index bytes) override { return buffers_.emplace_back(bytes).data(); }

  void upload(void* to, std::span<const std::byte> from) override {
    std::memcpy(to, from.data(), from.size());
  }

  void download(std::span<std::byte> to, const void* from) override {
    std::memcpy(to.data(), from, to.size());
  }

  void load_rows(const Sweep<Real>& sweep, int parity, Index first_row,
                 std::span<const Real> values) override {
    if (first_row == 0) place_pages(sweep);
    const Index length = sweep.layout.cells[0];
    const int size = sweep.layout.size;
    parallel_for(std::ssize(values) / (length * size), [&](Index row) {
      for (int i = 0; i < size; ++i) {
        const Real* from = &values[(row * size + i) * length];
        for_each_entry(sweep, parity, i, first_row + row, [=](Index x, Real& f) { f = from[x]; });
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
        for_each_entry(sweep, parity, i, first_row + row, [=](Index x, Real f) { to[x] = f; });
      }
    });
  }

  void advance(std::span<const Sweep<Real>> sweeps, Index first_step, Index steps) override {
    const RowStepper<Real> stepper(sweeps, simd_);
    const RowSpace space = row_space(sweeps);
    run_schedule(space, tiling_for(space), first_step, steps, [&](Index step, Range ys, int z) {
      stepper.step(static_cast<int>(step % 2), ys, z, step > first_step);
    });
    if (steps == 0) return;
    for (const Sweep<Real>& sweep : sweeps)
      apply_rules(sweep, static_cast<int>((first_step + steps) % 2));
  }

  void wait() override {}

  void update(std::span<const Sweep<Real>> sweeps, int parity, Range rows,
              std::span<const Range> /*taps*/) override {
    const RowStepper<Real> stepper(sweeps, simd_);
    const Vector<int>& cells = sweeps.front().layout.cells;
    constexpr Index group = 16;
    parallel_for((rows.size() + group - 1) / group, [&](Index i) {
      const Index end = std::min(rows.end, rows.first + (i + 1) * group);
      for (Index row = rows.first + i * group; row < end;) {
        const Cell first = first_cell_of_row(cells, row);
        const Range ys{first[1], std::min<Index>(cells[1], first[1] + end - row)};
        stepper.step(parity, ys, first[2], false);
        row += ys.size();
      }
    });
  }

  void apply_rules(const Sweep<Real>& sweep, int parity) override {
    if (sweep.links.tap_count == 0) return;
    for_own_rows(sweep, [&](Range ys, int z) { apply_row_rules(sweep, parity, ys, z); });
  }

  Staging* staging() override { return nullptr; }

  void observe(const Sweep<Real>& sweep, int parity, Observable what, Range rows,
               std::span<Real> out) override {
    const Vector<int>& cells = sweep.layout.cells;
    if (what == Observable::vorticity) {
      std::vector<Real> velocity(out.size());
      observe(sweep, parity, Observable::velocity, rows, velocity);
      curl_on_host<Real>(velocity, sweep.region, out);
      return;
    }
    parallel_for(rows.size(), [&, sampler = RowSampler(sweep, parity)](Index row) mutable {
      sampler.sample(rows.first + row, [&](Index x, const Sample<Real>& sample) {
        const Index cell = row * cells[0] + x;
        if (what == Observable::value) out[cell] = sample.value;
        if (what == Observable::velocity) std::ranges::copy(sample.velocity, &out[3 * cell]);
      });
    });
  }

  /// Sums by rows and then in their order, so that the threads leave no trace in the rounding.
  Statistics statistics(const Sweep<Real>& sweep, int parity) override {
    constexpr Index group = 16;
    const Range rows = sweep.own_rows;
    std::vector<Statistics> sums((rows.size() + group - 1) / group);
    parallel_for(std::ssize(sums), [&, sampler = RowSampler(sweep, parity)](Index i) mutable {
      Statistics sum;
      const Index first = rows.first + i * group;
      for (Index row = first; row < std::min(rows.end, first + group); ++row) {
        sampler.sample(row, [&](Index, const Sample<Real>& s) { sum = sum + Statistics::of(s); });
      }
      sums[i] = sum;
    });
    return std::accumulate(sums.begin(), sums.end(), Statistics{});
  }

  void probe(const Sweep<Real>& sweep, int parity, std::span<const Cell> cells,
             std::span<Sample<Real>> out) override {
    parallel_for(std::ssize(cells), [&](Index n) { out[n] = probe_cell(sweep, parity, cells[n]); });
  }

  /// Several prefetched streams, as in a step: a plain loop reaches only 60% of that on a Xeon.
  void touch_memory(Real* values, Index count) override {
    constexpr Index streams = 8;
    constexpr Index line = 64 / sizeof(Real);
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
  /// In updates of a population, of which some thirty take the time of one boundary link.
  static Index plane_work(const Sweep<Real>& sweep, int z) {
    const Layout& layout = sweep.layout;
    const Index bulk = layout.plane_stride * layout.size;
    if (sweep.links.tap_count == 0) return bulk;
    const RowStart& first = sweep.links.row_starts[layout.row_of(0, z)];
    const RowStart& end = sweep.links.row_starts[layout.row_of(0, z + 1)];
    return bulk + Index{30} * (end.rule - first.rule) + Index{90} * (end.exchange - first.exchange);
  }

  static RowSpace row_space(std::span<const Sweep<Real>> sweeps) {
    RowSpace space{sweeps.front().layout.cells};
    space.plane_work.resize(space.cells[2]);
    for (const Sweep<Real>& sweep : sweeps) {
      const Layout& layout = sweep.layout;
      const int inputs = sweep.form.leaving.pitch != 0 ? layout.size / 2 + 1
                         : sweep.drive == Drive::none  ? 0
                                                       : 3;
      space.row_bytes += (layout.size + inputs) * layout.pitch * Index{sizeof(Real)};
      space.reach = std::max(space.reach, layout.reach);
      for (int z = 0; z < space.cells[2]; ++z) space.plane_work[z] += plane_work(sweep, z);
    }
    return space;
  }

  Tiling tiling_for(const RowSpace& space) const {
    return tiling_ ? *tiling_ : choose_tiling(space);
  }

  /// Calls `visit(ys, z)` on the thread that updates those rows.
  template <class Visit>
  void for_own_rows(const Sweep<Real>& sweep, Visit visit) const {
    const RowSpace space = row_space({&sweep, 1});
    run_schedule(space, {1, space.cells[1], tiling_for(space).threads}, 0, 1,
                 [&](Index, Range ys, int z) { visit(ys, z); });
  }

  /// A page lies near the thread that touches it first, which should be the one that updates it.
  void place_pages(const Sweep<Real>& sweep) const {
    for_own_rows(sweep, [&](Range ys, int z) {
      for (int i = 0; i < sweep.layout.size; ++i) {
        for (auto y = static_cast<int>(ys.first); y < ys.end; ++y)
          touch(sweep.populations[sweep.layout.row_start(0, i, {}, y, z)]);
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
  std::list<PageBuffer> buffers_;
};

}  // namespace

template <class Real>
std::unique_ptr<Device<Real>> make_device(const Settings& settings) {
  return std::make_unique<CpuDevice<Real>>(settings);
}

template std::unique_ptr<Device<float>> make_device(const Settings&);
template std::unique_ptr<Device<double>> make_device(const Settings&);

}  // namespace advecta::internal::cpu
