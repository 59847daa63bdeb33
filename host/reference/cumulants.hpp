// The cumulant collision and the eddy diffusivity, from their definitions.
#pragma once

#include "core/solver.hpp"

namespace advecta::internal::reference {

/// `push` is the step's acceleration.
CellValues collide_cumulants(const Part& flow, const CellValues& f, const Vector<double>& push);

/// The θ that gives a scalar its eddy diffusivity, from the flow's populations around a collision.
double eddy_theta(const Part& scalar, const CellValues& before, const CellValues& after);

}  // namespace advecta::internal::reference
