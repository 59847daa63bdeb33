#include "run/runner.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/write_case.hpp"
#include "diagnostics/budget.hpp"
#include "diagnostics/divergence.hpp"
#include "platform/signals.hpp"
#include "run/pacer.hpp"
#include "run/summary.hpp"
#include "simulation/time_loop.hpp"

namespace advecta::internal {
namespace {

/// A row with each frame; where there are curves to draw and no frames, about two hundred rows.
Index history_interval(const Plan& plan) {
  const OutputCase& output = plan.setup().output;
  if (output.history_every > 0 || output.every > 0) return output.history_every;
  const bool has_curves =
      !output.probes.empty() ||
      std::ranges::any_of(plan.parts, [](const PartPlan& part) { return part.regime.confined; });
  return has_curves && !plan.setup().time.until_steady
             ? std::max<Index>(plan.steps / 200, 50) / 2 * 2
             : 0;
}

Simulation set_up(Plan plan, const Backend& backend, const Restart* restart, StopRequest* stop) {
  const Abandonable nothing_is_written(stop);
  abandon_if_asked();
  if (restart == nullptr || !restart->has_arrays()) return {std::move(plan), backend};
  return {std::move(plan), backend, restart->checkpoint(), restart->state().step};
}

std::optional<SteadyWatch> steady_watch(Simulation& simulation, const Restart* restart) {
  const Plan& plan = simulation.plan();
  const std::optional<double> tolerance = plan.setup().time.until_steady;
  if (!tolerance) return std::nullopt;
  if (restart == nullptr || !restart->state().steady) return SteadyWatch(simulation, *tolerance);
  std::vector<Field> fields;
  auto array = static_cast<int>(simulation.state_arrays().size());
  for (const Part& part : plan.problem.parts) {
    fields.push_back(restart->checkpoint()
                         .read_field(array++, plan.grid(), part.is_flow() ? 3 : 1)
                         .as_stored(plan.grid()));
  }
  return SteadyWatch(simulation, *tolerance, *restart->state().steady, std::move(fields));
}

std::string written_case(const Plan& plan) {
  return resolved_yaml(plan.setup(), plan.problem.parts,
                       {plan.units.time, plan.steps, plan.fits_inlets});
}

RunState first_state(const Plan& plan) {
  Checksums known;
  RunState state{0, fingerprint_of(plan.setup(), known), fingerprint(written_case(plan), {}, known),
                 plan.units.time};
  for (const Part& part : plan.problem.parts) state.schemes.push_back(scheme_yaml(part.scheme));
  state.follows_release_1 = plan.setup().follows_release_1;
  state.reads_files_literally = plan.setup().reads_files_literally;
  state.fits_inlets = plan.fits_inlets;
  return state;
}

class Runner {
 public:
  Runner(Plan plan, const Backend& backend, Progress& progress, const Restart* restart,
         const Stopwatch& clock, StopRequest* stop)
      : clock_(clock),
        simulation_(set_up(std::move(plan), backend, restart, stop)),
        plan_(simulation_.plan()),
        grid_(plan_.grid()),
        steady_(steady_watch(simulation_, restart)),
        divergence_(simulation_),
        state_(restart != nullptr ? restart->state() : first_state(plan_)),
        density_(simulation_, true, state_.density_peak),
        is_restart_(restart != nullptr),
        continues_output_(is_restart_ && restart->continues_output() && restart->has_arrays()),
        stop_(stop),
        signals_(stop == nullptr ? std::make_unique<StopSignals>() : nullptr),
        folder_(plan_.setup().output.directory, grid_, plan_.units.time,
                continues_output_ ? std::optional(state_.output) : std::nullopt,
                is_restart_ ? restart->checkpoint().path() : ""),
        frames_(folder_),
        progress_(progress),
        backend_(backend),
        pacer_(simulation_.step(), progress, frames_, [this] { return received_signal(); }),
        setup_seconds_(clock_.seconds()) {}

  Json run() {
    folder_.keep_arrays(plan_.setup().arrays, plan_.setup().input_files);
    if (!is_restart_ && plan_.setup().checkpoint_every > 0) write_first_checkpoint();
    folder_.write(case_file, written_case(plan_));
    if (!continues_output_) {
      write_row();
      write_frame();
    }
    if (next_audit(simulation_.step() - 1) == simulation_.step()) open_audit();
    time_loop().run_to(plan_.steps);
    density_.take_last_look();
    write_new_row();
    write_frame();
    if (is_restart_ || plan_.setup().checkpoint_every > 0) write_checkpoint();
    frames_.finish();
    progress_.finish();
    Json summary = summarise();
    folder_.write(summary_file, to_text(summary));
    return summary;
  }

 private:
  bool is_steady() const { return steady_ && steady_->is_steady(); }
  bool is_finished() const { return simulation_.step() >= plan_.steps || is_steady(); }

  TimeLoop time_loop() {
    const Case& setup = plan_.setup();
    TimeLoop loop{simulation_,
                  {observer_of(density_), observer_of(divergence_)},
                  [this] { return is_steady(); },
                  std::bind_front(&Pacer::take_steps, &pacer_)};
    const auto add = [&](const Schedule& schedule, void (Runner::*act)()) {
      loop.observers.push_back({schedule, std::bind_front(act, this)});
    };
    add(every(history_interval(plan_)), &Runner::write_new_row);
    if (steady_) {
      const Observer watch = observer_of(*steady_);
      add(watch.next, &Runner::write_new_row);
      loop.observers.push_back(watch);
    }
    add(every(setup.output.every), &Runner::write_new_row);
    add(every(setup.output.every), &Runner::write_frame);
    if (!steady_ && has_properties()) add(EarlierProperties::next_step, &Runner::note_properties);
    add(std::bind_front(&Runner::next_audit, this), &Runner::open_audit);
    add({}, &Runner::stop_on_signal);
    add(every(setup.checkpoint_every), &Runner::keep_progress);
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

  /// One step before each step at which the run may end.
  Index next_audit(Index step) const {
    const Index end = std::min(plan_.steps, steady_ ? steady_->next_look() : never);
    return end - 1 > step && !plan_.setup().scalars.empty() ? end - 1 : never;
  }
  void open_audit() { audit_.open(simulation_); }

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
    folder_.add_record(state_.history.add(simulation_, present_records()));
  }

  void write_new_row() {
    if (state_.history.last_step != simulation_.step()) write_row();
  }

  void write_frame() { frames_.start(simulation_); }

  CheckpointWriter checkpoint_with(std::vector<int> arrays) {
    state_.output = folder_.sync();
    state_.density_peak = density_.peak();
    state_.forms.clear();
    state_.lattices.clear();
    for (int part = 0; part < std::ssize(plan_.parts); ++part) {
      state_.forms.push_back(simulation_.form(part));
      state_.lattices.emplace_back(plan_.parts[part].regime.model->lattice);
    }
    const Precision precision = backend_.precision(plan_.setup().precision);
    return {folder_ / checkpoint_file,
            {grid_.whole(), precision, std::move(arrays), describe(state_)},
            grid_};
  }

  /// It comes before any result, so a run that has written one can always be restarted.
  void write_first_checkpoint() { checkpoint_with({}).commit(); }

  void write_checkpoint() {
    frames_.finish();
    present_records();
    state_.history.note_boundary_values(simulation_);
    state_.steady = steady_ ? std::optional(steady_->state()) : std::nullopt;
    const std::span<const Field> watched = steady_ ? steady_->fields() : std::span<const Field>();
    std::vector<int> arrays = simulation_.state_arrays();
    auto array = static_cast<int>(arrays.size());
    for (const Field& field : watched) arrays.push_back(field.components());

    CheckpointWriter checkpoint = checkpoint_with(arrays);
    simulation_.save(checkpoint);
    for (const Field& field : watched) checkpoint.write_field(array++, field);
    checkpoint.commit();
  }

  Json summarise() {
    Json summary{{"steps", simulation_.step()},
                 {"time", simulation_.time()},
                 {"time_step", plan_.units.time},
                 {"backend", backend_.name()},
                 {"ranks", grid_.ranks().in_run().count},
                 {"first_step", pacer_.first_step()},
                 {"mlups", pacer_.speed()},
                 {"seconds", nullptr},
                 {"warnings", plan_.warnings}};
    for (const auto& warning : {density_.warning(), steady_ ? steady_->warning() : std::nullopt}) {
      if (warning) summary["warnings"].push_back(*warning);
    }
    state_.history.note_boundary_values(simulation_);
    add_results(simulation_, state_, is_steady(), summary);
    if (!plan_.setup().output.fields.empty())
      summary["open"] = (folder_ / frame_list_file).string();
    const double total = clock_.seconds();
    summary["seconds"] = {{"tuning", plan_.tuning_seconds},
                          {"setup", setup_seconds_ - plan_.tuning_seconds},
                          {"steps", pacer_.seconds()},
                          {"output", total - setup_seconds_ - pacer_.seconds()},
                          {"total", total}};
    return summary;
  }

  Stopwatch clock_;
  Simulation simulation_;
  const Plan& plan_;
  const Grid& grid_;
  std::optional<SteadyWatch> steady_;
  DivergenceWatch divergence_;
  RunState state_;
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

Json run_to_end(Plan plan, const Backend& backend, Progress& progress, const Restart* restart,
                const Stopwatch& clock, StopRequest* stop) {
  return Runner(std::move(plan), backend, progress, restart, clock, stop).run();
}

}  // namespace advecta::internal
