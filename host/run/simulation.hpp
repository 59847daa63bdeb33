// A planned case on a back end. All that goes in and out is in the user's units.
#pragma once

#include "io/output_folder.hpp"
#include "run/backend.hpp"
#include "run/plan.hpp"

namespace advecta {

/// What is reported of a part: named numbers, such as "total".
struct PartRecord {
  std::string name;
  bool is_flow = false;
  Record values;
};

class Simulation {
 public:
  /// Allocates, and sets the initial state.
  Simulation(Plan plan, const Backend& backend);

  const Plan& plan() const { return plan_; }
  Index step() const { return step_; }
  double time() const { return static_cast<double>(step_) * plan_.units.time; }

  /// May return before the work is done.
  void advance(Index steps);
  void wait() { solver_->wait(); }

  /// A scalar by its name, or one of `flow_field_names`.
  Field field(const std::string& name);
  std::vector<std::string> field_names() const;

  /// Totals and extremes. Throws if they show that the run has diverged.
  std::vector<PartRecord> records();

 private:
  Field start_flow(const FlowCase& flow);
  void start_scalar(int index, const Field& flow_velocity);
  Field sample_velocity(const ScalarCase& scalar) const;
  Field sample_source(const ScalarCase& scalar) const;
  bool is_unsteady() const;
  void update_unsteady_inputs();

  Plan plan_;
  std::unique_ptr<Solver> solver_;
  Index step_ = 0;
};

}  // namespace advecta
