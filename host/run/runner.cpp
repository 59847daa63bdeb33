#include "run/runner.hpp"

#include <algorithm>

#include "case/write_case.hpp"
#include "run/exact_error.hpp"
#include "run/stopwatch.hpp"

namespace advecta {
namespace {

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
    folder_.write_case(resolved_yaml(plan_.setup, plan_.problem.parts, plan_.units.time, plan_.steps));
    write_output();
    const Index every = plan_.setup.output.every > 0 ? plan_.setup.output.every : plan_.steps;
    while (simulation_.step() < plan_.steps) {
      advance_to(std::min(simulation_.step() + every, plan_.steps));
      write_output();
    }
    progress_.finish();
    Json summary = summarise();
    folder_.write_summary(to_text(summary));
    return summary;
  }

 private:
  double speed() const {
    return mlups(static_cast<double>(cell_count(plan_.problem.cells)) * static_cast<double>(simulation_.step()),
                 stepping_seconds_);
  }

  /// In bursts of about half a second, between which the progress is shown.
  void advance_to(Index target) {
    while (simulation_.step() < target) {
      const Index steps = std::min(burst_, target - simulation_.step());
      const Stopwatch watch;
      simulation_.advance(steps);
      simulation_.wait();
      stepping_seconds_ += watch.seconds();
      if (steps == burst_ && watch.seconds() < 0.3) burst_ *= 2;
      progress_.update(simulation_.step(), plan_.steps, clock_.seconds() - setup_seconds_, speed());
    }
  }

  void write_output() {
    const Stopwatch watch;
    records_ = simulation_.records();
    Record row{{"step", static_cast<double>(simulation_.step())}, {"time", simulation_.time()}};
    for (const PartRecord& part : records_) {
      for (const auto& [key, value] : part.values) row.emplace_back(part.name + "." + key, value);
    }
    folder_.add_record(row);

    std::vector<NamedField> fields;
    for (const std::string& name : plan_.setup.output.fields) fields.push_back({name, simulation_.field(name)});
    if (!fields.empty()) folder_.add_frame(simulation_.step(), simulation_.time(), plan_.setup.grid, fields);
    output_seconds_ += watch.seconds();
  }

  Json summarise() {
    Json summary{{"steps", simulation_.step()},
                 {"time", simulation_.time()},
                 {"time_step", plan_.units.time},
                 {"backend", backend_},
                 {"mlups", speed()},
                 {"seconds", {{"setup", setup_seconds_}, {"steps", stepping_seconds_}, {"output", output_seconds_}}},
                 {"scalars", Json::object()}};
    for (int part = 0; part < std::ssize(records_); ++part) {
      const PartRecord& record = records_[part];
      Json& entry = record.is_flow ? summary["flow"] : summary["scalars"][record.name];
      for (const auto& [key, value] : record.values) entry[key] = value;
      if (const auto error = exact_error(simulation_, part)) entry["error_l2"] = *error;
    }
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
  Index burst_ = 8;
  std::vector<PartRecord> records_;
};

}  // namespace

Json run_to_end(Plan plan, const Backend& backend, Progress& progress) {
  return Runner(std::move(plan), backend, progress).run();
}

}  // namespace advecta
