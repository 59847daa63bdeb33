// From a velocity without divergence to the weights of the links. docs/transport.md derives them.
#pragma once

#include "core/link_weights.hpp"
#include "core/scheme.hpp"
#include "velocity/passages.hpp"

namespace advecta::internal {

/// `scale` turns the sides' velocity into lattice units. Throws `InputError` if it is too fast for
/// all weights to be positive.
LinkWeights weigh_links(const Scheme& scheme, const Passages& passages, const SideVelocity& sides,
                        double scale, Precision precision);

/// The scheme's own equilibrium, for rest or for a uniform lattice velocity in a periodic box.
LinkWeights weigh_links(const Scheme& scheme, const Grid& grid, const Vector<double>& velocity,
                        Precision precision);

/// Sets the scheme's terms of second and third order in the velocity to those that the first
/// `weigh_links` gives it, so that the analysis sees what will run.
void match_link_equilibrium(Scheme& scheme);

}  // namespace advecta::internal
