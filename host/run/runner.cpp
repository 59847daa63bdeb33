#include "run/runner.hpp"

#include <algorithm>
#include <cmath>
#include <future>
#include <map>
#include <utility>

#include "case/write_case.hpp"
#include "run/exact_error.hpp"
#include "run/steady.hpp"
#include "run/stopwatch.hpp"

namespace advecta {
namespace {

/// The first multiple of `every` after `step`; never, if `every` is zero.
Index next_multiple(Index step, Index every) {
  return every > 0 ? (step / every + 1) * every : std::numeric_limits<Index>::max();
}

/// A row with each frame; where there are curves to draw and no frames, about two hundred rows.
Index history_interval(const Plan& plan) {
  const OutputCase& output = plan.setup.output;
  if (output.history_every > 0 || output.every > 0) return output.history_every;
  const bool has_curves =
      !output.probes.empty() ||
      std::ranges::any_of(plan.parts, [](const PartPlan& part) { return part.conditions.bounded; });
  return has_curves && !plan.setup.time.until_steady ? std::max<Index>(plan.steps / 200, 50) / 2 * 2
                                                     : 0;
}

class Runner {
 public:
  Runner(Plan plan, const Backend& backend, Progress& progress)
      : simulation_(std::move(plan), backend),
        plan_(simulation_.plan()),
        folder_(plan_.setup.output.directory),
        progress_(progress),
        backend_(backend.name()),
        setup_seconds_(clock_.seconds()) {}

  Json run() {
    folder_.write_case(
        resolved_yaml(plan_.setup, plan_.problem.parts, plan_.units.time, plan_.steps));
    write_record();
    write_frame();
    std::optional<SteadyWatch> watch;
    if (plan_.setup.time.until_steady) watch.emplace(simulation_, *plan_.setup.time.until_steady);
    while (simulation_.step() < plan_.steps && !steady_) {
      const Index frame = next_multiple(simulation_.step(), plan_.setup.output.every);
      const Index row = next_multiple(simulation_.step(), history_interval(plan_));
      const Index look = watch ? watch->next_look() : plan_.steps;
      advance_to(std::min({frame, row, look, plan_.steps}));
      write_record();
      if (watch && simulation_.step() == look) steady_ = watch->is_steady();
      if (simulation_.step() == frame || simulation_.step() == plan_.steps || steady_)
        write_frame();
    }
    finish_frame();
    progress_.finish();
    Json summary = summarise();
    folder_.write_summary(to_text(summary));
    return summary;
  }

 private:
  double speed() const {
    return mlups(static_cast<double>(cell_count(plan_.problem.grid.cells)) *
                     static_cast<double>(simulation_.step()),
                 stepping_seconds_);
  }

  /// In bursts of about a second, between which the progress is shown.
  void advance_to(Index target) {
    while (simulation_.step() < target) {
      const Index left = target - simulation_.step();
      const Index steps = progress_.is_shown() ? std::min(burst_, left) : left;
      const Stopwatch watch;
      simulation_.advance(steps);
      simulation_.wait();
      stepping_seconds_ += watch.seconds();
      if (frame_.valid() && frame_.wait_for(std::chrono::seconds(0)) == std::future_status::ready)
        finish_frame();
      if (steps == burst_ && watch.seconds() < 0.5) burst_ *= 2;
      progress_.update(simulation_.step(), plan_.setup.time.until_steady ? 0 : plan_.steps,
                       clock_.seconds() - setup_seconds_, speed());
    }
  }

  void write_record() {
    const Stopwatch watch;
    earlier_records_ = std::exchange(records_, take_records(simulation_));
    Record row{{"step", static_cast<double>(simulation_.step())}, {"time", simulation_.time()}};
    for (int part = 0; part < std::ssize(records_); ++part) {
      const PartRecord& record = records_[part];
      for (const auto& [key, value] : record.values)
        row.emplace_back(record.name + "." + key, value);
      if (plan_.scalar_of_part(part) == nullptr) continue;
      ValueRange& range = (simulation_.step() == 0 ? initial_ranges_ : later_ranges_)[part];
      range.include(record["min"]);
      range.include(record["max"]);
    }
    folder_.add_record(row);
    output_seconds_ += watch.seconds();
  }

  /// Passes on the writer's failure.
  void finish_frame() {
    if (frame_.valid()) frame_.get();
  }

  /// The file is written while the next steps run. Only one frame is held at a time.
  void write_frame() {
    const Stopwatch watch;
    finish_frame();
    std::vector<NamedField> fields;
    for (const std::string& name : plan_.setup.output.fields)
      fields.push_back({name, simulation_.field(name)});
    if (!fields.empty()) {
      frame_ = std::async(std::launch::async,
                          [this, step = simulation_.step(), time = simulation_.time(),
                           own = std::move(fields)]() mutable {
                            folder_.add_frame(step, time, plan_.setup.grid, std::exchange(own, {}));
                          });
    }
    output_seconds_ += watch.seconds();
  }

  /// Without sources, a scalar should stay between the values that it starts with and is given.
  /// This is how far the recorded states went beyond them, as a part of their range.
  std::optional<double> overshoot(int part) {
    const ScalarCase* scalar = plan_.scalar_of_part(part);
    const auto has_flux = [](const Condition& c) { return c.type == Condition::Type::flux; };
    if (scalar == nullptr || scalar->source.constant() != 0.0 ||
        scalar->boundaries.any_condition(has_flux))
      return std::nullopt;
    const LinkBuilder* boundary = simulation_.boundary(part);
    ValueRange allowed = boundary != nullptr ? boundary->given_values() : ValueRange{};
    allowed.include(initial_ranges_[part].least);
    allowed.include(initial_ranges_[part].most);
    if (scalar->decay > 0) allowed.include(0);
    if (!(allowed.most > allowed.least)) return std::nullopt;
    const ValueRange& seen = later_ranges_[part];
    return std::max({0.0, seen.most - allowed.most, allowed.least - seen.least}) /
           (allowed.most - allowed.least);
  }

  /// A run of fixed length counts as steady if the last two rows of its history agree on them.
  Record steady_properties(int part) const {
    Record now = medium_properties(plan_, part, records_[part]);
    if (steady_ || now.empty()) return now;
    if (plan_.setup.time.until_steady || earlier_records_.empty()) return {};
    const double before = medium_properties(plan_, part, earlier_records_[part]).front().second;
    return std::abs(before / now.front().second - 1) < 1e-4 ? now : Record{};
  }

  Json summarise() {
    Json summary{
        {"steps", simulation_.step()},
        {"time", simulation_.time()},
        {"time_step", plan_.units.time},
        {"backend", backend_},
        {"mlups", speed()},
        {"seconds",
         {{"setup", setup_seconds_}, {"steps", stepping_seconds_}, {"output", output_seconds_}}},
        {"scalars", Json::object()}};
    for (int part = 0; part < std::ssize(records_); ++part) {
      const PartRecord& record = records_[part];
      Json& entry =
          plan_.problem.parts[part].is_flow() ? summary["flow"] : summary["scalars"][record.name];
      for (const auto& [key, value] : record.values) entry[key] = value;
      for (const auto& [key, value] : steady_properties(part)) {
        if (std::isfinite(value)) entry[key] = value;
      }
      if (const auto excess = overshoot(part)) entry["overshoot"] = *excess;
      if (const auto error = exact_error(simulation_, part)) entry["error_l2"] = *error;
    }
    if (plan_.setup.geometry) summary["porosity"] = plan_.porosity();
    if (plan_.setup.time.until_steady) summary["steady"] = steady_;
    if (!plan_.setup.output.fields.empty()) summary["open"] = folder_.frame_list().string();
    return summary;
  }

  Stopwatch clock_;
  Simulation simulation_;  // before the folder: earlier results go only once the set-up has worked
  const Plan& plan_;
  OutputFolder folder_;
  Progress& progress_;
  std::string backend_;
  double setup_seconds_;
  double stepping_seconds_ = 0;
  double output_seconds_ = 0;
  Index burst_ = 24;
  bool steady_ = false;
  std::vector<PartRecord> records_;
  std::vector<PartRecord> earlier_records_;
  std::map<int, ValueRange> initial_ranges_;  ///< of the scalars, by part
  std::map<int, ValueRange> later_ranges_;
  std::future<void> frame_;  // last, so that it is waited for while the folder still exists
};

}  // namespace

Json run_to_end(Plan plan, const Backend& backend, Progress& progress) {
  return Runner(std::move(plan), backend, progress).run();
}

}  // namespace advecta
