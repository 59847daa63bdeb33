// A planned case on a back end. All that goes in and out is in the user's units.
#pragma once

#include <map>

#include "io/checkpoint_file.hpp"
#include "links/link_builder.hpp"
#include "plan/plan.hpp"
#include "simulation/backend.hpp"
#include "simulation/gauges.hpp"
#include "simulation/medium_source.hpp"
#include "simulation/programs.hpp"
#include "steady/shortcut.hpp"

namespace advecta::internal {

class Simulation {
 public:
  /// Allocates, and sets the initial state.
  Simulation(Plan plan, const Backend& backend);

  /// Starts a case without a flow at `step`, from these values of its scalars.
  Simulation(Plan plan, const Backend& backend, std::vector<Field> values, Index step);
  /// Takes the state at `step` from the first arrays of a checkpoint.
  Simulation(Plan plan, const Backend& backend, const CheckpointReader& checkpoint, Index step);

  const Plan& plan() const { return *plan_; }
  Index step() const { return step_; }
  double time() const { return static_cast<double>(step_) * plan_->units.time; }

  /// May return before the work is done. Rounds end at a step of their own, before or after.
  void advance(Index steps);

  /// The plan's, unless plain steps have taken over from its rounds.
  Method method() const { return method_; }
  /// Null unless the method takes rounds.
  Shortcut* shortcut() { return shortcut_.get(); }
  /// Why the rounds were given up; empty if they were not.
  const std::string& fallback() const { return fallback_; }

  const Work& work() const { return work_; }
  void wait() { solver_->wait(); }

  /// One of the case's `field_names`.
  Field field(const std::string& name) { return later_field(name).get().as_dense(); }
  /// The same, but it may be sparse.
  LaterField later_field(const std::string& name);

  /// From now on the scalar is carried by this steady velocity.
  void set_velocity(int scalar, const Velocity& velocity);

  /// The values that a cell has in each array of the state.
  std::vector<int> state_arrays() const;
  void save(const CheckpointWriter& checkpoint);

  // For diagnostics, in lattice units. Only `statistics` adds the background of a scalar.
  const Statistics& statistics(int part);
  /// Of a scalar, with all the values that it has been pulled towards.
  const ScalarForm& form(int part) const { return forms_[part]; }
  /// The most that sources and boundaries have added to a cell of this rank in one step.
  double supply(int part) const { return supplies_[part]; }
  /// What reactions at this rank's walls bring into a part in a step, by account.
  std::map<int, double> made_at_walls(int part) {
    return reactions_ ? reactions_->at_walls(*solver_, part, time()) : std::map<int, double>();
  }
  /// They are found at the first call, which all ranks must make together.
  const Gauges& gauges(int part);
  Solver& solver() { return *solver_; }
  Precision precision() const { return precision_; }
  /// Null if the part has no boundary.
  const LinkBuilder* boundary(int part) const { return boundaries_[part].get(); }

 private:
  Simulation(Plan plan, const Backend& backend, Index step);

  void start_sources();
  void load_initial_state();
  Field start_flow(const FlowCase& flow);
  void load_scalar(int number, Field values, const Field& flow_velocity);
  Field update_velocity(int part);
  void blend_velocity(int part);
  void adopt(Plan plan);
  void update_medium(int part, double steps_ahead);
  void widen_bounds(int part);
  void start_boundaries();
  void build_links(int part);
  void update_links(int part);
  void note_supply(int part, double amount);
  void take_steps(Index steps);
  void start_scalar_rounds();
  void start_flow_rounds();
  std::vector<ValueRange> set_instant(Index step);
  void take_rounds(Index steps);
  void leave_rounds();

  std::shared_ptr<const Plan> plan_;
  std::map<int, std::shared_ptr<const SideVelocity>> sides_;  ///< that the plan came with, by part
  std::unique_ptr<Timekeeper> keeper_;                        // the solver refers to it
  std::unique_ptr<Solver> solver_;
  std::unique_ptr<Reactions> reactions_;
  std::vector<std::unique_ptr<LinkBuilder>> boundaries_;
  std::map<int, MediumSource> changing_media_;  ///< by part, like the next
  std::map<int, FrameBlend> velocity_frames_;
  std::map<int, Medium> following_media_;  ///< by part, until the set-up ends
  LiveMedia live_media_;
  Method method_;
  std::unique_ptr<Shortcut> shortcut_;
  std::string fallback_;
  Work work_;
  Precision precision_;  ///< of the back end
  std::vector<ScalarForm> forms_;
  std::vector<double> supplies_;
  std::map<int, Statistics> statistics_;  ///< of this step, by part
  std::map<int, Gauges> gauges_;
  std::map<int, Index> links_due_;  ///< the step at which unsteady ones change next, by part
  Index step_ = 0;
  Index last_finite_step_ = 0;
};

}  // namespace advecta::internal
