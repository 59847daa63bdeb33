// From a timetable to the stage of each step.
#pragma once

#include "core/timetable.hpp"
#include "solver/device_code.hpp"
#include "solver/storage.hpp"

namespace advecta::internal {

template <class Real>
class Stages {
 public:
  enum class Purpose { step, view };
  /// The stages of so many steps in a row may be in use at once, and that of one more.
  static constexpr Index most_at_once = 256;

  void set_timetable(Timetable timetable) { timetable_ = std::move(timetable); }
  void set_sums(const FlowNodes& sums) { sums_ = sums; }
  bool is_steady() const { return !timetable_.moment_at || timetable_.is_steady; }

  void set_programs(Device<Real>& device, Storage<Real>& storage,
                    std::span<const FieldProgram> programs) {
    const Index cell_values = storage.cell_values();
    arrays_ = &device.arrays();
    programs_.clear();
    for (const FieldProgram& given : programs) {
      CellProgram<Real>& program = programs_.emplace_back();
      program.code = code_.copy_of(*arrays_, given.code);
      auto* places = storage.template allocate<double>(std::ssize(given.places) * cell_values);
      for (Index i = 0; i < std::ssize(given.places); ++i)
        storage.write(given.places[i], 0, places + i * cell_values);
      program.places = places;
      program.place_stride = cell_values;
      program.place_count = static_cast<int>(given.places.size());
      program.part = given.outputs.front().part;
      for (const auto& [part, input, component] : given.outputs)
        program.outputs.at(program.output_count++) =
            storage.find({part, role_of(input)}, component);
      program.reaction = given.reaction;
      if (device.has_a_thread_for_each_cell())
        program.samples = storage.template allocate<Real>(2 * given.reaction.named * cell_values);
    }
  }

  /// `sweeps` hold what does not change.
  Stage<Real> at(Index step, std::span<const Sweep<Real>> sweeps, Purpose purpose) {
    Stage<Real> stage{{sweeps.begin(), sweeps.end()}, programs_, sums_};
    if (timetable_.moment_at) follow(timetable_.moment_at(step), step, purpose, stage);
    for (Sweep<Real>& sweep : stage.sweeps) {
      const MediumView<Real>& medium = sweep.form.medium;
      if (medium.last.values != medium.next.values || medium.last.flux_gain != 1 ||
          medium.next.flux_gain != 1)
        sweep.kernel.weighting = Weighting::changing;
    }
    return stage;
  }

 private:
  void follow(const Moment& moment, Index step, Purpose purpose, Stage<Real>& stage) {
    for (std::size_t part = 0; part < stage.sweeps.size(); ++part) {
      Sweep<Real>& sweep = stage.sweeps[part];
      const Moment::OfPart& now = moment.parts[part];
      sweep.links.phase = static_cast<Real>(now.phase);
      sweep.scalar.velocity_gain = static_cast<Real>(now.gain);
      sweep.form.low -= static_cast<Real>(now.fall);
      sweep.form.high += static_cast<Real>(now.rise);
      if (sweep.kernel.weighting != Weighting::steady) continue;
      sweep.form.medium.last.amplify(static_cast<Real>(now.last_gain));
      sweep.form.medium.next.amplify(static_cast<Real>(now.next_gain));
    }
    stage.programs.clear();
    for (std::size_t i = 0; i < programs_.size(); ++i) {
      const bool for_step = purpose == Purpose::step;
      const double* amounts = amounts_[{i, for_step ? step % (most_at_once + 1) : -1}].assign(
          *arrays_, for_step ? moment.programs[i].step_amounts : moment.programs[i].view_amounts);
      bool adds = false;
      for (const auto& evaluation :
           for_step ? moment.programs[i].for_step : moment.programs[i].for_view) {
        CellProgram<Real>& program = stage.programs.emplace_back(programs_[i]);
        program.code.amounts = amounts;
        program.time = evaluation.time;
        program.clocks = evaluation.clocks;
        program.weight = evaluation.weight;
        program.adds = std::exchange(adds, true);
        program.reaction = moment.timed(program.reaction, evaluation, for_step);
        // Nothing reads the time then, and a GPU can keep its graph.
        if (timetable_.is_steady) program.time = program.reaction.start = 0;
      }
    }
  }

  Timetable timetable_;
  FlowNodes sums_;
  ArrayDevice* arrays_ = nullptr;
  std::map<std::pair<std::size_t, Index>, DeviceArray<double>> amounts_;  ///< by program and step
  std::vector<CellProgram<Real>> programs_;
  DeviceCode code_;
};

}  // namespace advecta::internal
