// A planned case on a back end. All that goes in and out is in the user's units.
#pragma once

#include "boundary/link_builder.hpp"
#include "plan/plan.hpp"
#include "run/backend.hpp"

namespace advecta {

class Simulation {
 public:
  /// Allocates, and sets the initial state.
  Simulation(Plan plan, const Backend& backend);

  const Plan& plan() const { return *plan_; }
  Index step() const { return step_; }
  double time() const { return static_cast<double>(step_) * plan_->units.time; }

  /// May return before the work is done.
  void advance(Index steps);
  void wait() { solver_->wait(); }

  /// One of the case's `field_names`.
  Field field(const std::string& name);

  // For diagnostics, in lattice units.
  Solver& solver() { return *solver_; }
  /// Null if the part has no boundary.
  const LinkBuilder* boundary(int part) const { return boundaries_[part].get(); }

 private:
  Field start_flow(const FlowCase& flow);
  void start_scalar(int index, const Field& flow_velocity);
  Field sample_velocity(const ScalarCase& scalar) const;
  Field sample_source(const ScalarCase& scalar) const;
  void update_links(int part);
  void update_unsteady_inputs();

  std::unique_ptr<const Plan> plan_;  // the boundaries refer to it
  std::unique_ptr<Solver> solver_;
  std::vector<std::unique_ptr<LinkBuilder>> boundaries_;
  Index step_ = 0;
};

}  // namespace advecta
