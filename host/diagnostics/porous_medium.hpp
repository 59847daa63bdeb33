// What a steady state says of the medium that it passes through.
#pragma once

#include "diagnostics/records.hpp"

namespace advecta::internal {

/// Effective diffusivity and tortuosity, if the part is a scalar at rest between two fixed values;
/// permeability, if it is a flow driven through walls by a force or two pressures; else nothing.
/// `record` must be of the steady state.
Record medium_properties(const Plan& plan, int part, const PartRecord& record);

}  // namespace advecta::internal
