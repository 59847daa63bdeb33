#include "reference/reference_solver.hpp"

#include <algorithm>
#include <map>

#include "core/vectors.hpp"
#include "linear/host_arrays.hpp"
#include "reference/programs.hpp"
#include "reference/steps.hpp"

namespace advecta::internal::reference {
namespace {

class ReferenceSolver final : public Solver, private Steps {
 public:
  explicit ReferenceSolver(const Problem& problem) : Steps(problem) {}

  ArrayDevice& arrays() override { return host_arrays(); }

  void load(int part, const RowSource& source) override {
    State& state = states_[part];
    const int size = state.part.scheme.model->size;
    const Index nx = cells_[0];
    const CellValues rest = at_rest(state.part);
    std::vector<double> values(size * nx);
    for (Index row = 0; row < row_count(cells_); ++row) {
      std::ranges::fill(values, 0);
      source(row, values);
      for (Index x = 0; x < nx; ++x) {
        for (int i = 0; i < size; ++i) state.f[row * nx + x][i] = rest[i] + values[i * nx + x];
      }
    }
  }

  void save(int part, const RowSink& sink) override {
    const State& state = states_[part];
    const int size = state.part.scheme.model->size;
    const Index nx = cells_[0];
    const CellValues rest = at_rest(state.part);
    std::vector<double> values(size * nx);
    for (Index n = 0; n < count_; ++n) {
      for (int i = 0; i < size; ++i)
        values[i * nx + n % nx] = lacks(state, n) ? 0 : state.f[n][i] - rest[i];
      if (n % nx == nx - 1) sink(n / nx, values);
    }
  }

  void set_values(int part, const Field& given) override {
    prepare(false);
    const Field values = Field(given).as_dense();
    State& state = states_[part];
    for (Index n = 0; n < count_; ++n) {
      if (lacks(state, n)) continue;
      const double shift = (values[n] - sample(state, n).value) *
                           (state.part.value_is_at_rest ? 1 : 1 + state.part.decay / 2);
      for (int i = 0; i < state.part.scheme.model->size; ++i) state.f[n][i] += shift;
    }
  }

  void change(int part, const Problem& changed) override {
    State& state = states_[part];
    state.part = changed.parts[part];
    if (!state.part.form.on_links) state.last.reset();
    state.bounds = state.part.form.bounds();
  }

  void set_bounds(int part, const ValueRange& bounds) override { states_[part].bounds = bounds; }

  void set_medium(int part, const Medium& medium) override { start_medium(part, medium); }

  AnySpan start_medium(int part, const Medium& medium) override {
    State& state = states_[part];
    const auto own = std::make_shared<Medium>(medium);
    state.next = own;
    if (!state.last) state.last = state.next;
    return span_of(own->links);
  }

  AnySpan input_array(int part, Input input) override {
    return span_of(states_[part].inputs.at(input));
  }

  void set_input(int part, Input input, const Field& given) override {
    const Field dense = Field(given).as_dense();
    Field& field = states_[part].inputs[input] =
        dense.alike(dense.components(), Precision::float64);
    for (Index i = 0; i < dense.size(); ++i) field.as<double>()[i] = dense[i];
    if (input != Input::buoyant_scalar) return;
    for (Index n = 0; n < count_; ++n) buoyant_[n] = field[n];
  }

  void set_programs(std::vector<FieldProgram> programs) override {
    programs_ = std::move(programs);
    for (FieldProgram& program : programs_) {
      for (Field& place : program.places) place = std::move(place).as_dense();
      for (const auto& [part, input, component] : program.outputs)
        states_[part].inputs[input] =
            Field(cells_, input == Input::source ? 1 : 3, Precision::float64);
    }
  }

  void set_timetable(Timetable timetable) override { timetable_ = std::move(timetable); }

  Field source(int part, bool for_step) override {
    prepare(for_step);
    return Field(states_[part].inputs.at(Input::source)).as_stored(grid_);
  }

  void set_links(int part, const Links& links) override {
    states_[part].links = states_[part].given_links = links;
  }
  void update_links(int part, const Links& links) override { set_links(part, links); }

  void set_pass(const std::optional<Pass>& pass) override { pass_ = pass; }

  SettlingArrays settling_arrays(int part) override {
    State& state = states_[part];
    SettlingCells& cells = state.settling = {count_, state.part.scheme.model->size};
    for (Index n = 0; n < count_; ++n)
      cells.capacity[n] = lacks(state, n) ? 0 : state.next->cells->capacity[grid_.number_of(n)];
    const auto at = [](std::vector<double>& values) { return AnyArray(values.data()); };
    return {{cells_, cells_[0]}, at(cells.sent[0]),   at(cells.gain),   at(cells.shift),
            at(cells.added),     at(cells.stiffness), at(cells.source), at(cells.capacity)};
  }

  void run_reactions(int part, double nudge) override {
    prepare(true, part, nudge);
    for (Index n = 0; n < count_; ++n)
      states_[part].settling.source[n] = source_in(states_[part], n);
  }

  void add_moments(const FlowNodes& sums) override {
    for (Index n = 0; n < count_; ++n) {
      if (!grid_.is_solid(n)) sums.add(grid_.number_of(n), flow_moments(n));
    }
  }

  void sum_moments(const FlowNodes& sums) override { sums_ = sums; }

  void set_moments(int part, const FlowNodes& wanted, const EquilibriumSlopes& slopes) override {
    for (Index n = 0; n < count_; ++n) {
      if (grid_.is_solid(n)) continue;
      const FlowMoments change = wanted.minus(grid_.number_of(n), flow_moments(n));
      for (int i = 0; i < max_populations; ++i) states_[part].f[n][i] += slopes.gain(i, change);
    }
  }

  void advance(Index steps) override {
    for (Index step = 0; step < steps; ++step) {
      prepare(true);
      if (sums_.node_of != nullptr) add_moments(sums_);
      if (states_.front().part.is_flow()) flow_arrived_ = states_.front().f;
      for (int part = 0; part < std::ssize(states_); ++part)
        states_[part].part.form.on_links ? collide_in_link_form(part) : collide(part);
      if (states_.front().part.is_flow()) flow_left_ = states_.front().f;
      ++step_;
      follow_timetable();
      for (State& state : states_) stream(state);
    }
  }

  void wait() override {}

  Field observe(int part, Observable what) override {
    prepare(false);
    Field field(cells_, what == Observable::value ? 1 : 3, Precision::float64);
    const std::span<double> out = field.as<double>();
    if (what == Observable::vorticity) {
      const Field u = observe(part, Observable::velocity).as_dense();
      const Region region = grid_.region(states_[part].part.periodic);
      for (Index n = 0; n < count_; ++n) {
        for (int a = 0; a < 3 && !grid_.is_solid(n); ++a) {
          const int b = (a + 1) % 3;
          const int c = (a + 2) % 3;
          out[3 * n + a] = slope(region, u, c, n, b) - slope(region, u, b, n, c);
        }
      }
      return std::move(field).as_stored(grid_);
    }
    for (Index n = 0; n < count_; ++n) {
      const Sample<double> here = sample(states_[part], n);
      if (what == Observable::value) out[n] = here.value;
      if (what == Observable::velocity) std::ranges::copy(here.velocity, &out[3 * n]);
    }
    return std::move(field).as_stored(grid_);
  }

  void observe_into(int part, Observable what, const DeviceField& out) override {
    std::ranges::copy(observe(part, what).as<double>(), out.all().twice);
  }

  Statistics statistics(int part) override {
    prepare(false);
    Statistics sum;
    for (Index n = 0; n < count_; ++n) {
      if (!lacks(states_[part], n)) sum = sum + Statistics::of(sample(states_[part], n));
    }
    return sum;
  }

  Squares squares(int part) override {
    prepare(false);
    const State& state = states_[part];
    Squares sum;
    for (Index n = 0; n < count_; ++n) {
      if (lacks(state, n)) continue;
      const Weighted cell{state.f[n],
                          with_capacity(state, n, arrived(state, n).weights, states_.front().f[n])};
      const double value = sample(state, n).value;
      double made = source_in(state, n) - state.part.decay * cell.capacity() * value;
      if (pass_) made += cell.capacity() * (state.settling.added[n] - pass_->rate * value);
      sum = sum + squares_in_cell(state.part, *state.next, n, cell, state.now.last_gain);
      sum.made += 2 * value * made;
    }
    for (std::size_t k = 0; k < state.gains.size(); ++k) {
      const Links::Exchange& link = state.links.exchanges[k];
      const auto& [cell, i] = link.slot;
      const double surface = link.action == Action::hold ? link.amount : state.f[cell][0];
      const double fluid = link.action != Action::repel ? state.gains[k].fluid
                                                        : arrived(state, cell).weights[i] -
                                                              leaving(state, cell)[opposite(i)];
      const double entered = 2 * surface * state.gains[k].amount - fluid * surface * surface;
      sum = sum + Squares{.entered = entered, .crossed = std::abs(entered)};
    }
    return sum;
  }

  Field buoyant_scalar() override {
    Field field(cells_, 1, Precision::float64);
    std::ranges::copy(buoyant_, field.as<double>().begin());
    return std::move(field).as_stored(grid_);
  }

  std::vector<Sample<double>> probe(int part, std::span<const Cell> cells) override {
    prepare(false);
    const State& state = states_[part];
    std::vector<Sample<double>> samples;
    for (const Cell& cell : cells) {
      const Index n = dense_index(cells_, cell);
      samples.push_back(sample(state, n));
      if (!state.part.is_flow()) samples.back().velocity = carrying_velocity(state, n);
    }
    return samples;
  }

  std::map<int, Tally> tallies(int part) override {
    const State& state = states_[part];
    const Links& links = state.links;
    const std::vector<Vector<int>>& velocities = state.part.scheme.model->velocities;
    std::map<int, Tally> result;
    for (const Links::Link& link : links.links) {
      const double in = links.incoming(link, state.donors);
      const double out = state.donors[link.outgoing];
      Tally& tally = result[link.account] = result[link.account] + Tally::of(in - out);
      const Vector<int>& c = velocities[link.slot.population];
      const Vector<double> place = moved(moved({}, cell_at(cells_, link.slot.cell)), c, -0.5);
      tally.add_force(out, velocities[links.donors[link.outgoing].population], place);
      tally.add_force(-in, c, place);
    }
    for (std::size_t i = 0; i < state.gains.size(); ++i) {
      Tally& tally = result[links.exchanges[i].account];
      tally = tally + Tally::of(state.gains[i].amount, state.gains[i].fluid);
    }
    return result;
  }

 private:
  Moment follow_timetable() {
    if (!timetable_.moment_at) return {};
    Moment moment = timetable_.moment_at(step_);
    for (std::size_t part = 0; part < states_.size(); ++part) {
      State& state = states_[part];
      state.now = moment.parts[part];
      const Links& given = state.given_links;
      for (std::size_t k = 0; k < given.amplitudes.size(); ++k) {
        const int number = given.unsteady[k];
        const double amplitude = given.amplitudes[k] * state.now.phase;
        if (given.exchanges.empty()) {
          state.links.links[number].constant = given.links[number].constant + amplitude;
        } else {
          state.links.exchanges[number].amount = given.exchanges[number].amount + amplitude;
        }
      }
    }
    return moment;
  }

  /// Fills the inputs for the next step, or for a look at the values.
  void prepare(bool for_step, int nudged = 0, double nudge = 0) {
    const Moment moment = follow_timetable();
    for (std::size_t p = 0; p < programs_.size(); ++p) {
      const FieldProgram& program = programs_[p];
      const std::vector<double>& amounts =
          for_step ? moment.programs[p].step_amounts : moment.programs[p].view_amounts;
      for (Index n = 0; n < count_; ++n) {
        const auto store = [&](const PerScalar& values) {
          for (std::size_t i = 0; i < program.outputs.size(); ++i) {
            const auto& [part, input, component] = program.outputs[i];
            Field& field = states_[part].inputs.at(input);
            field.as<double>()[n * field.components() + component] =
                lacks(states_[part], n) ? 0 : values[i];
          }
        };
        store({});  // a reaction starts from the values without its own change
        std::vector<Sample<double>> samples;
        for (const int part : std::span(program.reaction.parts).first(program.reaction.named))
          samples.push_back(lacks(states_[part], n) ? Sample<double>{0, {}, 0}
                                                    : sample(states_[part], n));
        PerScalar mean{};
        for (const Moment::Evaluation& at :
             for_step ? moment.programs[p].for_step : moment.programs[p].for_view) {
          Reaction reaction = moment.timed(program.reaction, at, for_step);
          reaction.nudge(nudged, nudge);
          const PerScalar values =
              outputs_in_cell(program, reaction, at.time, at.clocks, amounts.data(), n, samples);
          for (std::size_t i = 0; i < program.outputs.size(); ++i) mean[i] += at.weight * values[i];
        }
        store(mean);
      }
    }
    for (State& state : states_) {
      if (state.inputs.contains(Input::kept)) follow_live_rates(state);
    }
  }

  void follow_live_rates(State& state) const {
    Medium medium = *state.next;
    MediumCells cells = *medium.cells;
    cells.odd_sigma = Field::stored_like(grid_, 3, Precision::float64);
    for (Index n = 0; n < 3 * count_; ++n) {
      const double kept = 2 * state.inputs.at(Input::kept)[n];
      if (!lacks(state, n / 3))
        cells.odd_sigma.set(3 * grid_.number_of(n / 3) + n % 3, (1 + kept) / (1 - kept) / 2);
    }
    medium.cells = std::make_shared<MediumCells>(std::move(cells));
    state.next = std::make_shared<Medium>(std::move(medium));
  }

  std::vector<FieldProgram> programs_;
  Timetable timetable_;
  FlowNodes sums_;
  Index step_ = 0;
};

}  // namespace

std::unique_ptr<Solver> make_solver(const Problem& problem) {
  return std::make_unique<ReferenceSolver>(problem);
}

}  // namespace advecta::internal::reference
