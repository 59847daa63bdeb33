// The formulas of a case that a device evaluates at every step.
#pragma once

#include "medium/medium.hpp"
#include "simulation/reactions.hpp"
#include "simulation/timekeeper.hpp"

namespace advecta::internal {

/// By the parts whose diffusivities name scalars.
using LiveMedia = std::map<int, std::shared_ptr<const MediumCells>>;

/// Whether a program fills the velocity of a part. `pulse` is that part's.
bool has_velocity_program(const Plan& plan, int part, const std::optional<Pulse>& pulse);

/// Gives the solver its programs and its timetable, for which the keeper must outlive it.
/// `reactions` is null if there are none.
void start_programs(const Plan& plan, const Reactions* reactions, const LiveMedia& media,
                    Timekeeper& keeper, Solver& solver);

/// Throws the `InputError` of a formula that is not finite at this time, if there is one.
void check_formulas(const Plan& plan, double time);

}  // namespace advecta::internal
