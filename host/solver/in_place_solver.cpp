#include "solver/in_place_solver.hpp"

#include <algorithm>

#include "core/curl.hpp"
#include "core/layers.hpp"
#include "solver/batches.hpp"
#include "solver/device_links.hpp"
#include "solver/device_medium.hpp"
#include "solver/slab_stepper.hpp"
#include "solver/stages.hpp"
#include "solver/storage.hpp"

namespace advecta::internal {
namespace {

template <class Real>
class InPlaceSolver final : public Solver {
 public:
  InPlaceSolver(const Problem& problem, std::unique_ptr<Device<Real>> device)
      : device_(std::move(device)),
        grid_(problem.grid),
        cells_(grid_.cells),
        precision_(problem.precision),
        storage_(*device_, grid_),
        slab_(grid_, *device_),
        links_(problem.parts.size()),
        media_(problem.parts.size()),
        seeks_steady_state_(problem.parts.front().value_is_at_rest) {
    for (int part = 0; part < std::ssize(problem.parts); ++part) {
      storage_.provide(part, problem.parts[part]);
      sweeps_.push_back(storage_.sweep_of(problem, part));
      grids_.push_back(problem.parts[part].grid);
    }
    connect(problem);
  }

  ArrayDevice& arrays() override { return device_->arrays(); }

  bool is_sparse() const override { return grid_.fluid != nullptr; }

  void load(int part, const RowSource& source) override {
    view_.reset();
    const Index length = cells_[0];
    const Index row_size = sweeps_[part].layout.size * length;
    in_batches<Real>(
        grid_, row_size,
        [source, length, row_size, numbers = grid_.numbering(),
         exact = std::vector<double>(row_size)](Index row, Real* out) mutable {
          source(row, exact);
          for (Index n = 0; n < row_size; n += length)
            numbers.for_each_in_row(
                row, [&](int x, int k) { out[n + k] = static_cast<Real>(exact[n + x]); });
        },
        [&](Index first_row, std::span<const Real> values) {
          device_->load_rows(sweeps_[part], parity(), first_row, values);
        });
  }

  void save(int part, const RowSink& sink) override {
    const Index length = cells_[0];
    const Index row_size = sweeps_[part].layout.size * length;
    const Range rows = grid_.own_rows();
    const Index batch_rows = rows_in_a_batch(grid_, row_size);
    std::vector<Real> batch;
    for (Index first = rows.first; first < rows.end; first += batch_rows) {
      const Index count = std::min(batch_rows, rows.end - first);
      batch.resize(count * row_size);
      device_->save_rows(sweeps_[part], parity(), first, batch);
      parallel_for(count, [&, sink, exact = std::vector<double>(row_size)](Index i) mutable {
        std::ranges::fill(exact, 0);
        grid_.numbering().for_each_in_row(first + i, [&](int x, int k) {
          if (grids_[part].is_solid((first + i) * length + x)) return;
          for (Index n = 0; n < row_size; n += length) exact[n + x] = batch[i * row_size + n + k];
        });
        sink(first + i, exact);
      });
    }
  }

  void set_values(int part, const Field& values) override {
    const Sweep<Real> sweep = view(part);
    view_.reset();
    const Numbering numbers = grid_.numbering();
    const Index length = cells_[0];
    const Index row_size = sweep.layout.size * length;
    const Index batch_rows = rows_in_a_batch(grid_, row_size);
    const Range rows = grid_.own_rows();
    std::vector<Real> batch;
    std::vector<Real> present;
    for (Index first = rows.first; first < rows.end; first += batch_rows) {
      const Index count = std::min(batch_rows, rows.end - first);
      const Index start = numbers.of_row(first).first;
      batch.resize(count * row_size);
      present.assign(numbers.of_row(first + count - 1).end - start, 0);
      if (present.empty()) continue;
      device_->save_rows(sweep, parity(), first, batch);
      device_->observe(sweep, parity(), Observable::value, {first, first + count}, present);
      parallel_for(count, [&, wanted = std::vector<double>(length)](Index i) mutable {
        values.read_row(first + i, 0, wanted);
        const Real* now = present.data() + (numbers.of_row(first + i).first - start);
        numbers.for_each_in_row(first + i, [&](int x, int k) {
          if (grids_[part].is_solid((first + i) * length + x)) return;
          const auto shift = static_cast<Real>((wanted[x] - now[k]) / sweep.scalar.decay_damping);
          for (Index entry = k; entry < row_size; entry += length)
            batch[i * row_size + entry] += shift;
        });
      });
      device_->load_rows(sweep, parity(), first, batch);
    }
  }

  void change(int part, const Problem& changed) override {
    view_.reset();
    storage_.provide(part, changed.parts[part]);
    const Sweep<Real> old = std::exchange(sweeps_[part], storage_.sweep_of(changed, part));
    Sweep<Real>& sweep = sweeps_[part];
    sweep.links = old.links;
    if (sweep.kernel.is_on_links()) sweep.form.medium = old.form.medium;
    connect(changed);
  }

  void set_input(int part, Input input, const Field& field) override {
    view_.reset();
    storage_.write({part, role_of(input)}, field);
  }

  void set_programs(std::vector<FieldProgram> programs) override {
    view_.reset();
    stages_.set_programs(*device_, storage_, programs);
  }

  void set_timetable(Timetable timetable) override {
    view_.reset();
    stages_.set_timetable(std::move(timetable));
  }

  Field source(int part, bool for_step) override {
    if (for_step) {
      view_.reset();
      device_->run_programs(stages_.at(step_, sweeps_, Purpose::step), parity());
    } else {
      view(part);
    }
    return storage_.read({part, Role::source}, precision_, grids_[part]);
  }

  void set_bounds(int part, const ValueRange& bounds) override {
    sweeps_[part].form.low = static_cast<Real>(bounds.least);
    sweeps_[part].form.high = static_cast<Real>(bounds.most);
  }

  void set_medium(int part, const Medium& medium) override {
    const AnySpan links = start_medium(part, medium);
    if (links.size > 0) upload(arrays(), links.values, medium.links);
  }

  AnySpan start_medium(int part, const Medium& medium) override {
    view_.reset();
    Real* links = media_[part].start(storage_, medium, sweeps_[part].form.medium);
    connect_live_rates(part);
    return {links, medium.links.size()};
  }

  AnySpan input_array(int part, Input input) override {
    view_.reset();
    return storage_.span_of({part, role_of(input)});
  }

  void set_links(int part, const Links& links) override {
    view_.reset();
    if (grid_.is_split()) slab_.set_links(part, links);
    links_[part].set(*device_, grid_, links, sweeps_[part]);
  }

  void update_links(int part, const Links& links) override {
    view_.reset();
    links_[part].update(*device_, links, sweeps_[part].links);
  }

  void set_pass(const std::optional<Pass>& pass) override {
    view_.reset();
    for (int part = 0; part < std::ssize(sweeps_); ++part) {
      sweeps_[part].kernel.collision = pass ? Operator::settling : Operator::cell_rates;
      sweeps_[part].form.value_is_at_rest = pass || seeks_steady_state_;
      if (!pass) continue;
      const auto find = [&](Role role) { return storage_.find({part, role}); };
      sweeps_[part].form.settling = {find(Role::sent),
                                     find(Role::gain),
                                     pass->shifts ? find(Role::shift) : nullptr,
                                     find(Role::added),
                                     find(Role::stiffness),
                                     static_cast<Real>(pass->share),
                                     static_cast<Real>(pass->rate),
                                     pass->clamps,
                                     pass->adds_gain};
    }
  }

  SettlingArrays settling_arrays(int part) override {
    const auto at = [&](Role role) { return AnyArray(storage_.find({part, role})); };
    return {storage_.numbering(), at(Role::sent),
            at(Role::gain),       at(Role::shift),
            at(Role::added),      at(Role::stiffness),
            at(Role::source),     AnyArray(media_[part].capacity())};
  }

  void run_reactions(int part, double nudge) override {
    view_.reset();
    Stage<Real> stage = stages_.at(step_, sweeps_, Purpose::step);
    for (CellProgram<Real>& program : stage.programs) program.reaction.nudge(part, nudge);
    device_->run_programs(stage, parity());
  }

  void add_moments(const FlowNodes& sums) override {
    device_->add_moments(Stage<Real>{{view(0)}}, parity(), sums);
  }

  void sum_moments(const FlowNodes& sums) override { stages_.set_sums(sums); }

  void set_moments(int part, const FlowNodes& wanted, const EquilibriumSlopes& slopes) override {
    device_->set_moments(Stage<Real>{{view(part)}}, parity(), wanted, slopes);
    view_.reset();
  }

  void advance(Index steps) override {
    for (const Index end = step_ + steps; step_ < end;) {
      view_.reset();
      const Index count =
          stages_.is_steady() ? end - step_ : std::min(end - step_, Stages<Real>::most_at_once);
      std::vector<Stage<Real>> stages{stages_.at(step_, sweeps_, Purpose::step)};
      for (Sweep<Real>& sweep : sweeps_) sweep.form.medium.last = sweep.form.medium.next;
      for (Index k = 1; k <= (stages_.is_steady() ? 1 : count); ++k)
        stages.push_back(stages_.at(step_ + k, sweeps_, Purpose::step));
      take_steps(stages, count);
    }
  }

  void wait() override { device_->wait(); }

  Field observe(int part, Observable what) override {
    Field field = Field::stored_like(grid_, what == Observable::value ? 1 : 3, precision_);
    if (what == Observable::vorticity && grid_.is_split()) {
      // The differences reach across the cuts, where only the host has the velocity.
      const Region region = grid_.region(sweeps_[part].region.periodic);
      curl_on_host<Real>(observe(part, Observable::velocity).template as<Real>(), grid_.numbering(),
                         region, field.as<Real>());
    } else if (grid_.stored_cells() > 0) {
      device_->observe(view(part), parity(), what, {0, row_count(cells_)}, field.as<Real>());
    }
    field.fill_ghosts(grid_);
    return field;
  }

  void observe_into(int part, Observable what, const DeviceField& out) override {
    auto* first = static_cast<Real*>(out.own().visit([](void* values) { return values; }));
    if (out.own_size() > 0)
      device_->observe_in_place(view(part), parity(), what, std::span(first, out.own_size()));
  }

  LaterField observe_later(int part, Observable what, Scaling scaling) override {
    const int components = what == Observable::value ? 1 : 3;
    const bool is_on_host =
        (what == Observable::vorticity && grid_.is_split()) || grid_.stored_cells() == 0;
    auto fetch = is_on_host ? nullptr
                            : device_->hold_field(view(part), parity(), what, scaling,
                                                  components * grid_.stored_cells());
    if (!fetch) return Solver::observe_later(part, what, scaling);
    return later([this, components, scaling, fetch = std::move(fetch)] {
      Field field = Field::stored_like(grid_, components, precision_);
      field.set_solid_value(scaling.offset);
      fetch(field.as<Real>());
      field.fill_ghosts(grid_);
      return field;
    });
  }

  /// Only the main thread may trade ghosts.
  bool fetches_beside_steps() override {
    return device_->staging() != nullptr && !grid_.is_split();
  }

  Statistics statistics(int part) override {
    return grid_.ranks().sum(device_->statistics(view(part), parity()));
  }

  Squares squares(int part) override {
    return grid_.ranks().sum(device_->squares({view(part), parity()}));
  }

  Field buoyant_scalar() override {
    return storage_.read({0, Role::buoyant_scalar}, precision_, grid_);
  }

  std::vector<Sample<double>> probe(int part, std::span<const Cell> cells) override {
    std::vector<Sample<Real>> samples(cells.size());
    if (!cells.empty()) device_->probe(view(part), parity(), cells, samples);
    std::vector<Sample<double>> exact;
    exact.reserve(samples.size());
    for (const auto& [value, u, capacity] : samples)
      exact.push_back({value, {u[0], u[1], u[2]}, capacity});
    return exact;
  }

  std::map<int, Tally> tallies(int part) override {
    std::map<int, Tally> result;
    for (const int account : links_[part].accounts())
      result[account] = device_->tally({view(part), parity(), account});
    return result;
  }

 private:
  using Purpose = typename Stages<Real>::Purpose;

  void take_steps(std::span<const Stage<Real>> stages, Index steps) {
    if (!grid_.is_split()) {
      device_->advance(stages, step_, steps);
      step_ += steps;
      return;
    }
    const Index last = std::ssize(stages) - 1;
    for (Index k = 0; k < steps; ++k, ++step_)
      slab_.step(stages[std::min(k, last)], stages[std::min(k + 1, last)], parity());
  }

  /// A part's sweep at this moment, with all the arrays that a sample of it needs.
  const Sweep<Real>& view(int part) {
    if (!view_) {
      view_ = stages_.at(step_, sweeps_, Purpose::view);
      if (!view_->programs.empty()) device_->run_programs(*view_, parity());
    }
    return view_->sweeps[part];
  }

  int parity() const { return static_cast<int>(step_ % 2); }

  void connect_live_rates(int part) {
    if (storage_.find({part, Role::kept}) == nullptr) return;
    MediumView<Real>& view = sweeps_[part].form.medium;
    for (int axis = 0; axis < grid_.dimensions; ++axis)
      view.odd_kept[axis] = storage_.find({part, Role::kept}, axis);
    view.diagonal_kept = view.odd_kept[0];
  }

  /// Gives the parts the arrays that drive them, and has their producers write those.
  void connect(const Problem& problem) {
    Sweep<Real>& flow = sweeps_.front();
    flow.flow.arrived = storage_.find({0, Role::arrivals});
    for (int index = 0; index < std::ssize(sweeps_); ++index) {
      const Part& part = problem.parts[index];
      Sweep<Real>& sweep = sweeps_[index];
      const bool reads_velocity = part.carrier != Carrier::uniform && !part.form.on_links;
      const int owner = part.carrier == Carrier::flow ? 0 : index;
      for (int axis = 0; axis < 3; ++axis) {
        sweep.scalar.velocity_field[axis] =
            reads_velocity ? storage_.find({owner, Role::velocity}, axis) : nullptr;
        sweep.flow.force_field[axis] = storage_.find({index, Role::force}, axis);
        if (part.is_flow())
          sweep.flow.momentum_out[axis] = storage_.find({0, Role::velocity}, axis);
      }
      sweep.scalar.source_field = storage_.find({index, Role::source});
      if (part.has_weights_of_flow()) sweep.form.medium.flow = flow.populations;
      if (part.buoyancy)
        sweep.flow.scalar = sweeps_[part.buoyancy->part].scalar.value_out =
            storage_.find({index, Role::buoyant_scalar});
    }
  }

  std::unique_ptr<Device<Real>> device_;
  Grid grid_;
  Vector<int> cells_;
  Precision precision_;
  Storage<Real> storage_;
  SlabStepper<Real> slab_;
  std::vector<Sweep<Real>> sweeps_;
  std::vector<Grid> grids_;  ///< with the solid of each part
  Stages<Real> stages_;
  std::optional<Stage<Real>> view_;
  std::vector<DeviceLinks<Real>> links_;
  std::vector<DeviceMedium<Real>> media_;
  bool seeks_steady_state_;
  Index step_ = 0;
};

}  // namespace

template <class Real>
std::unique_ptr<Solver> make_in_place_solver(const Problem& problem,
                                             std::unique_ptr<Device<Real>> device) {
  return std::make_unique<InPlaceSolver<Real>>(problem, std::move(device));
}

template std::unique_ptr<Solver> make_in_place_solver(const Problem&,
                                                      std::unique_ptr<Device<float>>);
template std::unique_ptr<Solver> make_in_place_solver(const Problem&,
                                                      std::unique_ptr<Device<double>>);

}  // namespace advecta::internal
