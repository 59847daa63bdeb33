#include <optional>
#include <vector>

#include "buffer.cuh"
#include "bulk.cuh"
#include "cell_functions.cuh"
#include "constant_tables.cuh"
#include "cuda_arrays.cuh"
#include "cuda_backend.hpp"
#include "graph.cuh"
#include "programs.cuh"
#include "stream_staging.cuh"

namespace advecta::internal::cuda {
namespace {

template <class Real>
class CudaDevice final : public Device<Real> {
 public:
  explicit CudaDevice(int ordinal)
      : ordinal_(ordinal),
        arrays_(ordinal),
        stream_(arrays_.stream()),
        tables_(arrays_),
        frame_stream_(ordinal) {}

  ArrayDevice& arrays() override { return arrays_; }

  /// Rows start on a 32-byte sector, the unit in which the device reads its memory.
  Index pitch(int cells) const override {
    constexpr Index sector = 32 / sizeof(Real);
    return (cells + sector - 1) / sector * sector;
  }

  bool has_a_thread_for_each_cell() const override { return true; }

  void load_rows(const Sweep<Real>& sweep, int parity, Index first_row,
                 std::span<const Real> values) override {
    Real* staged = arrays_.scratch<Real>(std::ssize(values));
    arrays_.upload(staged, std::as_bytes(values));
    queue(std::ssize(values), CopyPopulation<Real>{sweep, parity, first_row, staged, true});
  }

  void save_rows(const Sweep<Real>& sweep, int parity, Index first_row,
                 std::span<Real> values) override {
    Real* staged = arrays_.scratch<Real>(std::ssize(values));
    queue(std::ssize(values), CopyPopulation<Real>{sweep, parity, first_row, staged, false});
    arrays_.download(std::as_writable_bytes(values), staged);
  }

  void advance(std::span<const Stage<Real>> stages, Index first_step, Index steps) override {
    select();
    const Index end = first_step + steps;
    const auto stage_at = [&](Index step) {
      return &stages[std::min(step - first_step, std::ssize(stages) - 1)];
    };
    const bool graph_pays =
        suits_a_graph(stages.front().sweeps) && stages.front().sums.node_of == nullptr;
    for (Index step = first_step; step < end;) {
      const Stage<Real>& stage = *stage_at(step);
      const bool rules_are_due = step > first_step;
      if (graph_pays && rules_are_due && &stage == &stages.back() && step % 2 == 0 &&
          end - step >= graph_steps) {
        graph_for(stage).launch();
        step += graph_steps;
      } else {
        queue_step(stage, {parity_of(step++), rules_are_due}, stage.sweeps.front().own_rows);
      }
    }
    if (steps == 0) return;
    for (const Sweep<Real>& sweep : stage_at(end)->sweeps) apply_rules(sweep, parity_of(end));
  }

  void wait() override {
    select();
    stream_.wait();
  }

  void update(const Stage<Real>& stage, int parity, Range rows) override {
    select();
    queue_step(stage, {parity, false}, rows);
  }

  void run_programs(const Stage<Real>& stage, int parity) override {
    select();
    launch_programs(stage, parity, stage.sweeps.front().own_rows, stream_);
  }

  void apply_rules(const Sweep<Real>& sweep, int parity) override {
    select();
    const LinkTable<Real>& links = sweep.links;
    queue(Index{links.rule_count} + links.exchange_count + links.swap_count,
          ApplyRules<Real>{sweep, parity});
  }

  Staging* staging() override {
    select();
    return staging_ ? &*staging_ : &staging_.emplace(ordinal_);
  }

  void observe(const Sweep<Real>& sweep, int parity, Observable what, Range rows,
               std::span<Real> out) override {
    const Index size = std::ssize(out);
    Real* result = arrays_.scratch<Real>(what == Observable::vorticity ? 2 * size : size);
    queue_field(sweep, parity, what, {}, rows, {result, out.size()}, result + size);
    arrays_.download(std::as_writable_bytes(out), result);
  }

  void observe_in_place(const Sweep<Real>& sweep, int parity, Observable what,
                        std::span<Real> out) override {
    select();
    queue_field(sweep, parity, what, {}, sweep.own_rows, out, nullptr);
  }

  typename Device<Real>::Fetch hold_field(const Sweep<Real>& sweep, int parity, Observable what,
                                          Scaling scaling, Index size) override {
    Real* velocity = arrays_.scratch<Real>(what == Observable::vorticity ? size : 0);
    const std::shared_ptr<Buffer<Memory::device>> room = idle_frame_buffer();
    Real* values = room->at_least<Real>(size);
    queue_field(sweep, parity, what, scaling, {0, sweep.layout.rows()}, std::span(values, size),
                velocity);
    stream_.wait();
    return [this, room, values](std::span<Real> out) {
      select();
      frame_downloads_.copy(std::as_writable_bytes(out), values, frame_stream_);
    };
  }

  void probe(const Sweep<Real>& sweep, int parity, std::span<const Cell> cells,
             std::span<Sample<Real>> out) override {
    // Room for the cells follows the samples, none of which is smaller than a cell.
    auto* samples = arrays_.scratch<Sample<Real>>(2 * std::ssize(out));
    void* places = samples + out.size();
    arrays_.upload(places, std::as_bytes(cells));
    queue(std::ssize(out),
          ProbeCell<Real>{sweep, parity, static_cast<const Cell*>(places), samples});
    arrays_.download(std::as_writable_bytes(out), samples);
  }

  Statistics statistics(const Sweep<Real>& sweep, int parity) override {
    return arrays_.sum_up(own_cells(sweep), CellTerms<Real>{sweep, parity});
  }

  Tally tally(const TallyTerms<Real>& terms) override {
    return arrays_.sum_up(terms.count(), terms);
  }

  Squares squares(const SquareTerms<Real>& terms) override {
    return arrays_.sum_up(terms.count(), terms);
  }

  void add_moments(const Stage<Real>& stage, int parity, const FlowNodes& sums) override {
    select();
    queue_sums(stage.sweeps.front(), parity, stage.sweeps.front().own_rows, sums);
  }

  void set_moments(const Stage<Real>& stage, int parity, const FlowNodes& wanted,
                   const EquilibriumSlopes& slopes) override {
    select();
    const Sweep<Real>& flow = stage.sweeps.front();
    queue(own_cells(flow), SetMoments<Real>{cells_of(flow, parity, flow.own_rows), wanted, slopes});
  }

  void touch_memory(float* values, Index count) override {
    select();
    queue(count / 4, StreamValues{reinterpret_cast<StreamValues::Chunk*>(values)});
  }

 private:
  static constexpr Index graph_steps = 32;

  static Index own_cells(const Sweep<Real>& sweep) {
    return sweep.own_rows.size() * sweep.layout.cells[0];
  }

  template <class Body>
  void queue(Index count, const Body& body) const {
    for_each_index(count, body, stream_);
  }

  static FlowCells<Real> cells_of(const Sweep<Real>& flow, int parity, Range rows) {
    return {flow.layout, flow.region, flow.populations, parity, rows.first * flow.layout.cells[0]};
  }

  void queue_sums(const Sweep<Real>& flow, int parity, Range rows, const FlowNodes& sums) const {
    queue(rows.size() * flow.layout.cells[0], AddMoments<Real>{cells_of(flow, parity, rows), sums});
  }

  /// The vorticity needs as much room again, for the `velocity`.
  void queue_field(const Sweep<Real>& sweep, int parity, Observable what, Scaling scaling,
                   Range rows, std::span<Real> out, Real* velocity) const {
    const Layout& layout = sweep.layout;
    const Range cells = rows.times(layout.cells[0]);
    if (layout.is_sparse())
      stream_.clear(out.data(), out.size_bytes());  // some numbers have no cell
    if (what != Observable::vorticity)
      return queue(cells.size(),
                   ObserveCell<Real>{sweep, parity, what, scaling, cells.first, out.data()});
    queue(cells.size(), ObserveCell<Real>{sweep, parity, what, {}, cells.first, velocity});
    queue(cells.size(),
          CurlOfCell<Real>{layout.field_numbering(), sweep.region, scaling, velocity, out.data()});
  }

  /// They are kept from frame to frame, because to free one would wait for all kernels.
  std::shared_ptr<Buffer<Memory::device>> idle_frame_buffer() {
    for (const auto& buffer : frame_buffers_) {
      if (buffer.use_count() == 1) return buffer;
    }
    return frame_buffers_.emplace_back(std::make_shared<Buffer<Memory::device>>());
  }

  /// On a small grid a launch takes longer than its kernel.
  static bool suits_a_graph(std::span<const Sweep<Real>> sweeps) {
    constexpr Index most_cells = Index{1} << 20;
    return sweeps.front().layout.cell_values <= most_cells;
  }

  /// A graph holds the parameters of its kernels, so it is recorded again when the stage changes.
  const Graph& graph_for(const Stage<Real>& stage) {
    const auto is_same = [](const auto& a, const auto& b) {
      return std::ranges::equal(std::as_bytes(std::span(a)), std::as_bytes(std::span(b)));
    };
    for (const Sweep<Real>& sweep : stage.sweeps) tables_.slot_of(sweep);
    if (!graph_ || !is_same(stage.sweeps, stage_in_graph_.sweeps) ||
        !is_same(stage.programs, stage_in_graph_.programs)) {
      graph_.emplace(stream_, [&] {
        for (Index step = 0; step < graph_steps; ++step)
          queue_step(stage, {parity_of(step), true}, stage.sweeps.front().own_rows);
      });
      stage_in_graph_ = stage;
    }
    return *graph_;
  }

  static int parity_of(Index step) { return static_cast<int>(step % 2); }

  void queue_step(const Stage<Real>& stage, Step step, Range rows) {
    const std::span<const Sweep<Real>> sweeps = stage.sweeps;
    const bool adds_moments = stage.sums.node_of != nullptr;
    if ((stage.has_reaction() || adds_moments) && std::exchange(step.rules_are_due, false)) {
      for (const Sweep<Real>& sweep : sweeps) apply_rules(sweep, step.parity);
    }
    if (adds_moments) queue_sums(sweeps.front(), step.parity, rows, stage.sums);
    launch_programs(stage, step.parity, rows, stream_);
    for (const Sweep<Real>& sweep : sweeps) {
      step.table = tables_.slot_of(sweep);
      if (!sweep.kernel.is_on_links()) {
        launch_bulk(sweep, step, rows, stream_);
      } else {
        launch_on_links(sweep, sweeps.front().flow.arrived, step, rows, stream_);
      }
    }
  }

  void select() const { select_gpu(ordinal_); }

  int ordinal_;
  CudaArrays arrays_;
  const Stream& stream_;
  ConstantTables tables_;
  Stream frame_stream_;
  std::vector<std::shared_ptr<Buffer<Memory::device>>> frame_buffers_;
  PinnedDownload frame_downloads_;
  std::optional<Graph> graph_;
  Stage<Real> stage_in_graph_;
  std::optional<StreamStaging> staging_;
};

}  // namespace

template <class Real>
std::unique_ptr<Device<Real>> make_device(int ordinal) {
  return std::make_unique<CudaDevice<Real>>(ordinal);
}

template std::unique_ptr<Device<float>> make_device(int);
template std::unique_ptr<Device<double>> make_device(int);

}  // namespace advecta::internal::cuda
