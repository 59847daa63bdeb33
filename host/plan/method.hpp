// Choosing how a run gets to its answer. docs/methods.md describes the methods.
#pragma once

#include "plan/case_survey.hpp"
#include "plan/time_step.hpp"

namespace advecta::internal {

struct Stepping {
  Method method = Method::plain;
  std::string reason;
  TimeStep step;
  /// By part: `ScalarForm::following_sigma`.
  std::vector<double> following_sigmas;
};

/// `plain` is the step that keeps each lattice quantity small. A run that is stepped `by_hand`
/// takes it, and its scalars have the lattice's own weights.
Stepping choose_stepping(const Domain& domain, const CaseSurvey& survey, const TimeStep& plain,
                         bool by_hand);

/// Why rounds cannot settle the flow of a case by itself; empty if they can.
std::string obstacle_to_flow_rounds(const Case& setup, double top_speed);

/// Whether its case lets a scalar have weights that follow the flux.
bool leaves_weights_open(const ScalarCase& scalar);

/// Differences between materials, and the last digits of a steady state, are lost in float32.
Precision precision_for(const Case& setup, Method method);

}  // namespace advecta::internal
