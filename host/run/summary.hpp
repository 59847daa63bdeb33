// What a run has found, for summary.json.
#pragma once

#include "run/run_state.hpp"

namespace advecta::internal {

/// Of one part. What the user should know of it is appended to the summary's "warnings".
Json part_summary(Simulation& simulation, const RunState& state, int part, bool steady,
                  Json& summary);

/// Adds the parts and the geometry. `steady` says whether a run until steady got there. What the
/// user should know of these results is appended to the summary's "warnings".
void add_results(Simulation& simulation, const RunState& state, bool steady, Json& summary);

}  // namespace advecta::internal
