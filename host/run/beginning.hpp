// The simulation, the watch and the state with which a run begins.
#pragma once

#include "run/runner.hpp"

namespace advecta::internal {

Simulation set_up(Plan plan, const Backend& backend, const Beginning& beginning, StopRequest* stop);

/// Of all parts in a run until steady, and of the flow in one that may hold it later.
std::optional<SteadyWatch> steady_watch(Simulation& simulation, const Beginning& beginning);

RunState first_state(const Plan& plan, const Beginning& beginning);

/// For the output's case.yaml.
std::string written_case(const Plan& plan, const Beginning& beginning);

}  // namespace advecta::internal
