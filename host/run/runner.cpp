#include "run/runner.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "diagnostics/averages.hpp"
#include "diagnostics/budget.hpp"
#include "diagnostics/divergence.hpp"
#include "plan/holding.hpp"
#include "platform/signals.hpp"
#include "run/beginning.hpp"
#include "run/pacer.hpp"
#include "run/residence.hpp"
#include "run/summary.hpp"
#include "simulation/time_loop.hpp"

namespace advecta::internal {
namespace {

/// A row with each frame; where there are curves to draw and no frames, about two hundred rows.
Index history_interval(const Plan& plan) {
  const OutputCase& output = plan.setup().output;
  if (output.history_every > 0 || output.every > 0 || output.history_interval > 0 ||
      takes_rounds(plan.method))
    return output.history_every;
  const bool has_curves =
      !output.probes.empty() || !output.planes.empty() ||
      std::ranges::any_of(plan.parts, [](const PartPlan& part) { return part.regime.confined; });
  return has_curves && !plan.setup().time.until_steady
             ? std::max<Index>(plan.steps / 200, plan.method == Method::long_steps
                                                     ? std::clamp<Index>(plan.steps / 80, 2, 50)
                                                     : 50) /
                   2 * 2
             : 0;
}

class Runner {
 public:
  Runner(Plan plan, const Backend& backend, Progress& progress, const Beginning& beginning,
         const Stopwatch& clock, StopRequest* stop)
      : clock_(clock),
        beginning_(beginning),
        simulation_(set_up(std::move(plan), backend, beginning, stop)),
        plan_(simulation_.plan()),
        grid_(plan_.grid()),
        steady_(steady_watch(simulation_, beginning)),
        averages_(simulation_, beginning.restart != nullptr && beginning.restart->has_arrays()
                                   ? &beginning.restart->checkpoint()
                                   : nullptr),
        divergence_(simulation_),
        state_(first_state(plan_, beginning)),
        mixing_(simulation_, state_.mixing),
        earlier_work_(state_.work),
        density_(simulation_, true, state_.density_peak),
        is_restart_(beginning.restart != nullptr),
        continues_output_(beginning.handover != nullptr ||
                          (is_restart_ && beginning.restart->continues_output() &&
                           beginning.restart->has_arrays())),
        stop_(stop),
        signals_(stop == nullptr ? std::make_unique<StopSignals>() : nullptr),
        folder_(plan_.setup().output.directory, grid_, plan_.units.time,
                continues_output_ ? std::optional(state_.output) : std::nullopt,
                is_restart_ ? beginning.restart->checkpoint().path() : ""),
        frames_(folder_, beginning.flow),
        progress_(progress),
        backend_(backend),
        pacer_(simulation_.step(), progress, frames_, [this] { return received_signal(); }),
        setup_seconds_(clock_.seconds()) {}

  Json run() {
    folder_.keep_arrays(plan_.setup().arrays, plan_.setup().input_files);
    if (!is_restart_ && !continues_output_ && plan_.setup().checkpoint_every > 0)
      write_first_checkpoint();
    if (beginning_.handover == nullptr) folder_.write(case_file, written_case(plan_, beginning_));
    if (!continues_output_) {
      write_row();
      write_frame();
    }
    if (next_audit(simulation_.step() - 1) == simulation_.step()) open_audit();
    mixing_.look();
    time_loop().run_to(plan_.steps);
    mixing_.take_last_look();
    density_.take_last_look();
    write_new_row();
    write_frame();
    if (is_restart_ || plan_.setup().checkpoint_every > 0) write_checkpoint();
    frames_.finish();
    folder_.complete_list();
    progress_.finish();
    Json summary = summarise();
    folder_.write(summary_file, to_text(summary));
    return summary;
  }

 private:
  bool seeks_steady_state() const { return steady_ && !state_.awaits_steady_flow; }
  bool is_steady() const { return seeks_steady_state() && steady_->is_steady(); }
  bool has_ended() const { return seeks_steady_state() && steady_->has_ended(); }
  bool is_finished() const { return simulation_.step() >= plan_.steps || has_ended(); }

  TimeLoop time_loop() {
    const Case& setup = plan_.setup();
    TimeLoop loop{simulation_,
                  {observer_of(density_), observer_of(divergence_), observer_of(averages_)},
                  [this] { return has_ended(); },
                  std::bind_front(&Pacer::take_steps, &pacer_)};
    const auto add = [&](const Schedule& schedule, void (Runner::*act)()) {
      loop.observers.push_back({schedule, std::bind_front(act, this)});
    };
    add(every(history_interval(plan_)), &Runner::write_new_row);
    if (steady_) {
      const Observer watch = observer_of(*steady_);
      if (seeks_steady_state()) add(watch.next, &Runner::write_new_row);
      loop.observers.push_back(watch);
    }
    const OutputCase& output = setup.output;
    add(about_every(output.history_interval / plan_.units.time), &Runner::write_new_row);
    for (const Schedule& frames :
         {every(output.every), about_every(output.interval / plan_.units.time),
          at_times(output.times, plan_.units.time)}) {
      add(frames, &Runner::write_new_row);
      add(frames, &Runner::write_frame);
    }
    if (plan_.method == Method::implicit) {
      add({}, &Runner::note_implicit_step);
    } else if (!seeks_steady_state() && has_properties()) {
      add(EarlierProperties::next_step, &Runner::note_properties);
    }
    add(std::bind_front(&Runner::next_audit, this), &Runner::open_audit);
    loop.observers.push_back(observer_of(mixing_));
    if (plan_.method == Method::implicit)
      loop.observers.push_back({{}, [this] {
                                  mixing_.look();
                                  averages_.look();
                                }});
    if (state_.awaits_steady_flow) add({}, &Runner::hand_over_if_flow_has_settled);
    add({}, &Runner::stop_on_signal);
    add(std::bind_front(&Runner::next_checkpoint, this), &Runner::keep_progress);
    return loop;
  }

  bool has_properties() {
    const std::vector<PartRecord>& records = present_records();
    for (int part = 0; part < std::ssize(records); ++part) {
      if (!medium_properties(plan_, part, records[part]).empty()) return true;
    }
    return false;
  }
  void note_properties() { state_.earlier.add(plan_, present_records()); }

  void hand_over_if_flow_has_settled() {
    if (!steady_ || !steady_->is_steady() || is_finished() || pacer_.signal() != 0) return;
    const double speed =
        std::sqrt(simulation_.statistics(0).speed_square_max) * plan_.units.speed();
    if (!is_surely_stable(plan_, speed)) return;
    density_.take_last_look();
    write_new_row();
    frames_.finish();
    state_.history.note_boundary_values(simulation_);
    note_method();
    state_.output = folder_.sync();
    std::vector<std::string> warnings = plan_.warnings;
    if (const std::optional<std::string> warning = density_.warning()) warnings.push_back(*warning);
    Handover handover{plan_.domain,
                      std::make_shared<HeldFlow>(simulation_, state_, true, warnings),
                      state_,
                      {},
                      pacer_.seconds()};
    for (const ScalarCase& scalar : plan_.setup().scalars)
      handover.values.push_back(simulation_.later_field(scalar.name).get());
    throw std::move(handover);
  }

  void note_implicit_step() {
    if (simulation_.method() != Method::implicit) return;
    const OutputCase& output = plan_.setup().output;
    if (output.history_every == 0 && output.history_interval == 0) write_new_row();
    note_properties();
  }

  /// One step before each step at which the run may end.
  Index next_audit(Index step) {
    if (takes_rounds(simulation_.method())) return never;
    const Index end = std::min(plan_.steps, seeks_steady_state() ? steady_->next_look() : never);
    return end - 1 > step && !plan_.setup().scalars.empty() ? end - 1 : never;
  }
  void open_audit() { audit_.open(simulation_); }

  /// It counts the lattice's steps, of which an implicit one has many.
  Index next_checkpoint(Index step) const {
    const Index interval = plan_.setup().checkpoint_every;
    if (simulation_.method() != Method::implicit) return every(interval)(step);
    return interval > 0 &&
                   earlier_work_.steps + simulation_.work().steps >= state_.work.steps + interval
               ? step + 1
               : never;
  }

  /// The end of the run has a checkpoint of its own.
  void keep_progress() {
    if (!is_finished()) write_checkpoint();
  }

  int received_signal() const {
    if (signals_) return signals_->received();
    return stop_->is_made() ? SIGINT : 0;
  }

  void stop_on_signal() {
    if (pacer_.signal() == 0 || is_finished()) return;
    write_checkpoint();
    throw Interrupted{pacer_.signal(),
                      fmt::format("stopped at step {}, which {} holds.", simulation_.step(),
                                  (folder_ / checkpoint_file).string())};
  }

  /// Nothing is recorded or stored of a state that has diverged.
  const std::vector<PartRecord>& present_records() {
    if (state_.records.empty() || state_.step != simulation_.step()) {
      divergence_.look();
      state_.records = take_records(simulation_);
      if (continues_output_) state_.history.keep_columns(state_.records);
      state_.imbalances = audit_.imbalances(simulation_);
      state_.step = simulation_.step();
    }
    return state_.records;
  }

  void write_row() {
    density_.look();
    Record row = state_.history.add(simulation_, present_records());
    if (const HeldFlow* flow = beginning_.flow) {
      auto place = row.begin() + 2;  // after the step and the time
      for (const auto& item : flow->results()["row"].items())
        place = row.emplace(place, item.key(), item.value()) + 1;
    }
    folder_.add_record(row);
  }

  void write_new_row() {
    if (state_.history.last_step != simulation_.step()) write_row();
  }

  void write_frame() {
    frames_.start(simulation_,
                  [this] { return is_finished() ? averages() : std::vector<NamedField>(); });
  }

  /// A held flow is its own mean.
  std::vector<NamedField> averages() {
    averages_.look();
    std::vector<NamedField> fields = averages_.fields();
    const Case& setup = plan_.setup();
    if (beginning_.flow == nullptr || Averages::array_count(plan_, simulation_.step()) == 0)
      return fields;
    for (const std::string name : {"velocity", "density", pressure_field_name}) {
      const std::optional<Field> held = beginning_.flow->field(name, setup);
      if (!held || std::ranges::count(setup.output.fields, name) == 0) continue;
      fields.push_back({name + "_mean", *held});
      fields.push_back({name + "_rms", held->alike(held->components(), held->precision())});
    }
    return fields;
  }

  void note_method() { state_.note_method(simulation_, earlier_work_); }

  CheckpointWriter checkpoint_with(std::vector<int> arrays) {
    state_.output = folder_.sync();
    state_.density_peak = density_.peak();
    note_method();
    state_.forms.clear();
    state_.lattices.clear();
    for (int part = 0; part < std::ssize(plan_.parts); ++part) {
      state_.forms.push_back(simulation_.form(part));
      state_.lattices.emplace_back(plan_.parts[part].regime.model->lattice);
    }
    const Precision precision = backend_.precision(plan_.problem.precision);
    return {folder_ / checkpoint_file,
            {grid_.whole(), precision, std::move(arrays), describe(state_),
             plan_.domain->has_idle_solid() ? fluid_row_starts(grid_) : std::vector<Index>()},
            grid_};
  }

  /// It comes before any result, so a run that has written one can always be restarted.
  void write_first_checkpoint() { checkpoint_with({}).commit(); }

  void write_checkpoint() {
    frames_.finish();
    present_records();
    state_.history.note_boundary_values(simulation_);
    state_.steady = steady_ ? std::optional(steady_->state()) : std::nullopt;
    averages_.look();
    std::vector<Field> watched = averages_.arrays();
    if (steady_) std::ranges::move(steady_->fields(), std::back_inserter(watched));
    std::vector<const Field*> fields;
    fields.reserve(fields.size() + watched.size());
    for (const Field& field : watched) fields.push_back(&field);
    if (beginning_.flow != nullptr)
      std::ranges::copy(beginning_.flow->arrays(), std::back_inserter(fields));
    std::vector<int> arrays = simulation_.state_arrays();
    auto array = static_cast<int>(arrays.size());
    for (const Field* field : fields) arrays.push_back(field->components());
    CheckpointWriter checkpoint = checkpoint_with(arrays);
    simulation_.save(checkpoint);
    for (const Field* field : fields) checkpoint.write_field(array++, *field);
    checkpoint.commit();
  }

  Json summarise() {
    note_method();
    Json summary{{"steps", state_.work.steps},
                 {"sweeps", std::llround(state_.work.sweeps)},
                 {"time", simulation_.time()},
                 {"time_step", plan_.units.time},
                 {"backend", backend_.name()},
                 {"ranks", grid_.ranks().in_run().count},
                 {"first_step", is_restart_ ? beginning_.restart->state().work.steps : 0},
                 {"mlups", pacer_.speed()},
                 {"seconds", nullptr},
                 {"warnings", plan_.warnings}};
    for (const auto& warning :
         {density_.warning(), seeks_steady_state() ? steady_->warning() : std::nullopt}) {
      if (warning) summary["warnings"].push_back(*warning);
    }
    if (!state_.fallback.empty()) summary["warnings"].push_back(state_.fallback);
    state_.history.note_boundary_values(simulation_);
    if (beginning_.flow != nullptr) {
      summary["flow"] = state_.held_flow["flow"];
      summary["method"]["flow"] = state_.held_flow.value("method", name_of(Method::plain));
    }
    add_results(simulation_, state_, is_steady(), summary);
    if (grid_.ranks().is_first()) add_residence_times(plan_, folder_ / history_file, summary);
    if (beginning_.flow != nullptr && !state_.held_flow["steady"] && summary.contains("steady"))
      summary["steady"] = false;
    if (!plan_.setup().output.fields.empty())
      summary["open"] = (folder_ / frame_list_file).string();
    const double total = clock_.seconds();
    const double earlier = beginning_.handover != nullptr ? beginning_.handover->seconds : 0;
    summary["seconds"] = {{"tuning", plan_.tuning_seconds},
                          {"setup", setup_seconds_ - plan_.tuning_seconds - earlier},
                          {"steps", pacer_.seconds() + earlier},
                          {"output", total - setup_seconds_ - pacer_.seconds()},
                          {"total", total}};
    return summary;
  }

  Stopwatch clock_;
  Beginning beginning_;
  Simulation simulation_;
  const Plan& plan_;
  const Grid& grid_;
  std::optional<SteadyWatch> steady_;
  Averages averages_;
  DivergenceWatch divergence_;
  RunState state_;
  MixingWatch mixing_;
  Work earlier_work_;
  DensityWatch density_;
  bool is_restart_;
  bool continues_output_;
  StopRequest* stop_;
  std::unique_ptr<StopSignals> signals_;
  OutputFolder folder_;  // after the set-up: earlier results go only once that has worked
  FrameWriter frames_;
  Progress& progress_;
  const Backend& backend_;
  Pacer pacer_;
  double setup_seconds_;
  Audit audit_;
};

}  // namespace

Json run_to_end(Plan plan, const Backend& backend, Progress& progress, const Beginning& beginning,
                const Stopwatch& clock, StopRequest* stop) {
  return Runner(std::move(plan), backend, progress, beginning, clock, stop).run();
}

}  // namespace advecta::internal
