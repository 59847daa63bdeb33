// The error against the exact solution, for the cases that have one.
#pragma once

#include "simulation/simulation.hpp"

namespace advecta::internal {

/// The relative L2 error of a Gaussian dot in a uniform velocity, or of the velocity of one
/// Gaussian vortex in a uniform stream, relative to the vortex alone.
std::optional<double> exact_error(Simulation& simulation, int part);

/// Of a Gaussian dot that has been carried by `velocity`, whatever form the case gives that in.
std::optional<double> dot_error(Simulation& simulation, const ScalarCase& scalar,
                                const Vector<double>& velocity);

}  // namespace advecta::internal
