// Residence times, from the curve at an outflow after a step at the inlet.
#pragma once

#include "diagnostics/json.hpp"
#include "plan/plan.hpp"

namespace advecta::internal {

/// Adds them to the summary of each scalar that has such a curve. It reads the run's history.
void add_residence_times(const Plan& plan, const std::filesystem::path& history, Json& summary);

}  // namespace advecta::internal
