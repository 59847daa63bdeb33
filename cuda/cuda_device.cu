#include <thrust/reduce.h>
#include <thrust/system/cuda/execution_policy.h>

#include <list>
#include <optional>
#include <vector>

#include "buffer.cuh"
#include "bulk.cuh"
#include "cell_functions.cuh"
#include "cuda_backend.hpp"
#include "graph.cuh"
#include "pinned_download.cuh"
#include "stream_staging.cuh"

namespace advecta::internal::cuda {
namespace {

template <class Real>
class CudaDevice final : public Device<Real> {
 public:
  explicit CudaDevice(int ordinal) : ordinal_(ordinal) {}

  /// Rows start on a 32-byte sector, the unit in which the device reads its memory.
  Index pitch(int cells) const override {
    constexpr Index sector = 32 / sizeof(Real);
    return (cells + sector - 1) / sector * sector;
  }

  bool keeps_arrivals() const override { return true; }

  void* allocate(Index bytes) override {
    select();
    return data_of(buffers_.emplace_back(bytes));
  }

  void upload(void* to, std::span<const std::byte> from) override {
    select();
    check(cudaMemcpy(to, from.data(), from.size(), cudaMemcpyHostToDevice), "copying to the GPU");
  }

  void download(std::span<std::byte> to, const void* from) override {
    select();
    downloads_.copy(to, from);
  }

  void load_rows(const Sweep<Real>& sweep, int parity, Index first_row,
                 std::span<const Real> values) override {
    Real* staged = scratch<Real>(std::ssize(values));
    upload(staged, std::as_bytes(values));
    for_each_index(std::ssize(values),
                   CopyPopulation<Real>{sweep, parity, first_row, staged, true});
  }

  void save_rows(const Sweep<Real>& sweep, int parity, Index first_row,
                 std::span<Real> values) override {
    Real* staged = scratch<Real>(std::ssize(values));
    for_each_index(std::ssize(values),
                   CopyPopulation<Real>{sweep, parity, first_row, staged, false});
    download(std::as_writable_bytes(values), staged);
  }

  void advance(std::span<const Sweep<Real>> sweeps, Index first_step, Index steps) override {
    select();
    const Index end = first_step + steps;
    const bool graph_pays = steps > graph_steps && suits_a_graph(sweeps);
    for (Index step = first_step; step < end;) {
      if (graph_pays && step % 2 == 0 && end - step >= graph_steps) {
        graph_for(sweeps).launch();
        step += graph_steps;
      } else {
        queue_step(sweeps, step++, nullptr);
      }
    }
  }

  void wait() override {
    select();
    check(cudaDeviceSynchronize(), "running kernels");
  }

  void update(std::span<const Sweep<Real>> sweeps, int parity, Range rows,
              std::span<const Range> taps) override {
    select();
    for (std::size_t part = 0; part < sweeps.size(); ++part)
      queue_update(sweeps[part], sweeps.front().flow.arrived, parity, rows, taps[part], nullptr);
  }

  void apply_rules(const Sweep<Real>& sweep, int parity) override {
    select();
    queue_rules(sweep, parity, nullptr);
  }

  Staging* staging() override {
    select();
    return staging_ ? &*staging_ : &staging_.emplace();
  }

  void observe(const Sweep<Real>& sweep, int parity, Observable what, Range rows,
               std::span<Real> out) override {
    const Vector<int>& cells = sweep.layout.cells;
    const Index size = std::ssize(out);
    Real* result = scratch<Real>(what == Observable::vorticity ? 2 * size : size);
    for_each_index(rows.size() * cells[0],
                   ObserveCell<Real>{sweep, parity, what, rows.first * cells[0], result});
    if (what == Observable::vorticity) {
      for_each_index(cell_count(cells), CurlOfCell<Real>{sweep.layout.field_numbering(),
                                                         sweep.region, result, result + size});
      result += size;
    }
    download(std::as_writable_bytes(out), result);
  }

  void probe(const Sweep<Real>& sweep, int parity, std::span<const Cell> cells,
             std::span<Sample<Real>> out) override {
    // Room for the cells follows the samples, none of which is smaller than a cell.
    auto* samples = scratch<Sample<Real>>(2 * std::ssize(out));
    void* places = samples + out.size();
    upload(places, std::as_bytes(cells));
    for_each_index(std::ssize(out),
                   ProbeCell<Real>{sweep, parity, static_cast<const Cell*>(places), samples});
    download(std::as_writable_bytes(out), samples);
  }

  Statistics statistics(const Sweep<Real>& sweep, int parity) override {
    return sum_up(SumCells<Real>{sweep, parity}, cell_count(sweep.layout.cells));
  }

  Vector<double> total_bounced_momentum(const Sweep<Real>& sweep) override {
    return sum_up(SumBounces<Real>{sweep}, sweep.links.bounce_count).velocity_sum;
  }

  void touch_memory(Real* values, Index count) override {
    using Chunk = typename StreamValues<Real>::Chunk;
    select();
    for_each_index(count * Index{sizeof(Real)} / Index{sizeof(Chunk)},
                   StreamValues<Real>{reinterpret_cast<Chunk*>(values)});
  }

 private:
  static constexpr Index graph_steps = 32;

  template <class Sum>
  Statistics sum_up(Sum sum, Index items) {
    sum.threads = std::min(items, Index{1} << 17);
    sum.sums = scratch<Statistics>(sum.threads);
    for_each_index(sum.threads, sum);
    return thrust::reduce(thrust::cuda::par.on(nullptr), sum.sums, sum.sums + sum.threads,
                          Statistics{}, AddStatistics{});
  }

  /// On a small grid a launch takes longer than its kernel.
  static bool suits_a_graph(std::span<const Sweep<Real>> sweeps) {
    constexpr Index most_cells = Index{1} << 20;
    return sweeps.front().layout.cell_values <= most_cells;
  }

  /// A graph holds the parameters of its kernels, so it is recorded again when a sweep changes.
  const Graph& graph_for(std::span<const Sweep<Real>> sweeps) {
    const std::span<const std::byte> bytes = std::as_bytes(sweeps);
    if (!graph_ ||
        !std::equal(bytes.begin(), bytes.end(), sweeps_in_graph_.begin(), sweeps_in_graph_.end())) {
      graph_.emplace([&](cudaStream_t stream) {
        for (Index step = 0; step < graph_steps; ++step) queue_step(sweeps, step, stream);
      });
      sweeps_in_graph_.assign(bytes.begin(), bytes.end());
    }
    return *graph_;
  }

  /// The flow's rules overwrite populations that the scalars read, so all rules come last.
  void queue_step(std::span<const Sweep<Real>> sweeps, Index step, cudaStream_t stream) const {
    const int parity = static_cast<int>(step % 2);
    for (const Sweep<Real>& sweep : sweeps)
      queue_update(sweep, sweeps.front().flow.arrived, parity, sweep.own_rows,
                   {0, sweep.links.tap_count}, stream);
    for (const Sweep<Real>& sweep : sweeps) queue_rules(sweep, 1 - parity, stream);
  }

  void queue_update(const Sweep<Real>& sweep, const Real* arrived, int parity, Range rows,
                    Range taps, cudaStream_t stream) const {
    if (sweep.form.weighting == Weighting::none) {
      launch_bulk(sweep, parity, rows, stream);
    } else {
      launch_on_links(sweep, arrived, parity, rows, stream);
    }
    for_each_index(
        taps.size(),
        SaveTap<Real>{sweep.links, sweep.populations, sweep.form.flow, parity, taps.first}, stream);
  }

  static void queue_rules(const Sweep<Real>& sweep, int parity, cudaStream_t stream) {
    for_each_index(sweep.links.rule_count, ApplyRule<Real>{sweep.links, sweep.populations, parity},
                   stream);
    for_each_index(sweep.links.exchange_count, ApplyExchange<Real>{sweep, parity}, stream);
    for_each_index(sweep.links.swap_count, ApplySwap<Real>{sweep, parity}, stream);
  }

  void select() const { check(cudaSetDevice(ordinal_), "selecting the GPU"); }

  template <class T>
  T* scratch(Index count) {
    select();
    const std::size_t bytes = count * sizeof(T);
    if (scratch_.size() < bytes) {
      Buffer().swap(scratch_);  // frees the old one first
      Buffer(bytes).swap(scratch_);
    }
    return static_cast<T*>(data_of(scratch_));
  }

  int ordinal_;
  std::list<Buffer> buffers_;
  Buffer scratch_;
  PinnedDownload downloads_;
  std::optional<Graph> graph_;
  std::vector<std::byte> sweeps_in_graph_;
  std::optional<StreamStaging> staging_;
};

}  // namespace

Survey survey() {
  Survey result;
  result.built = true;
#ifdef ADVECTA_CUDA_EMULATED
  result.backend_name = "cuda-emulated";
#endif
  int count = 0;
  const cudaError_t status = cudaGetDeviceCount(&count);
  if (status != cudaSuccess) {
    // With no driver at all, the runtime says that its version is insufficient.
    static_cast<void>(cudaGetLastError());
    result.why_none = std::string("no GPU can be used: ") + cudaGetErrorString(status);
    return result;
  }
  if (count == 0) result.why_none = "no GPU was found";
  for (int ordinal = 0; ordinal < count; ++ordinal) {
    cudaDeviceProp properties{};
    check(cudaGetDeviceProperties(&properties, ordinal), "reading the GPU's properties");
    result.gpus.push_back({properties.name, properties.major, properties.minor,
                           static_cast<Index>(properties.totalGlobalMem)});
  }
  return result;
}

template <class Real>
std::unique_ptr<Device<Real>> make_device(int ordinal) {
  return std::make_unique<CudaDevice<Real>>(ordinal);
}

template std::unique_ptr<Device<float>> make_device(int);
template std::unique_ptr<Device<double>> make_device(int);

}  // namespace advecta::internal::cuda
