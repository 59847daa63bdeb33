// Fields near the steady state of a porous medium, from Poisson's equation. They spare a run the
// many steps that a value or a pressure needs to spread through the pores.
#pragma once

#include "plan/plan.hpp"

namespace advecta::internal {

/// Replaces the initial ρ − 1 of a flow at rest, and gives it a velocity, in lattice units.
void give_head_start(const Plan& plan, ArrayDevice& device, Field& density, Field& velocity);

/// Likewise for the initial values of a scalar, which are less its background.
void give_head_start(const Plan& plan, ArrayDevice& device, int part, Field& values);

}  // namespace advecta::internal
