// Sharing what enters at an edge of the box between its two faces.
#pragma once

#include "simulation/simulation.hpp"

namespace advecta::internal {

/// Where two faces that hold values meet, a diagonal link carries a part of the flux of each, and
/// is booked to one. This is what each account must gain in a step to have its own part, on this
/// rank. It sums to zero.
Sums<most_accounts> edge_transfers(Simulation& simulation, int part);

}  // namespace advecta::internal
