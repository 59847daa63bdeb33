// The fields that a run starts from, as a solver takes them.
#pragma once

#include "parallel/threads.hpp"
#include "plan/plan.hpp"

namespace advecta::internal {

/// value ← change(index, value)
template <class Change>
void update_values(Field& field, Change change) {
  field.visit([&]<class Real>(std::span<Real> values) {
    parallel_for(field.size(),
                 [&](Index i) { values[i] = static_cast<Real>(change(i, values[i])); });
  });
}

/// Adds `offset` in the fluid. Only float64 has the digits for a small change on a large value.
Field with_offset(Field field, double offset, const Grid& grid);

/// Of a scalar, less its background.
Field initial_values(const Plan& plan, int part);

/// Adds the potential flow that makes an initial velocity, in lattice units, fit the inlets. An
/// incompressible fluid does that at once, where the lattice's would send a wave of pressure.
void fit_to_inlets(const Plan& plan, ArrayDevice& device, Field& velocity);

/// Adds a small `disturbance` to an initial velocity, in lattice units.
void disturb(const Plan& plan, Field& velocity);

/// ρ − 1 in lattice units, with the pressure folded in.
Field initial_density(const Plan& plan, const FlowCase& flow);

}  // namespace advecta::internal
