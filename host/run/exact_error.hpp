// The error against the exact solution, for the cases that have one.
#pragma once

#include "run/simulation.hpp"

namespace advecta {

/// The relative L2 error of a Gaussian dot in a uniform velocity, or of the velocity of one
/// Gaussian vortex in a uniform stream, relative to the vortex alone.
std::optional<double> exact_error(Simulation& simulation, int part);

}  // namespace advecta
