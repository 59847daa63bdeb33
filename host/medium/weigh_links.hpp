// From a velocity without divergence to the links of a medium. docs/transport.md derives them.
#pragma once

#include "core/scheme.hpp"
#include "medium/medium.hpp"
#include "medium/side_velocity.hpp"

namespace advecta::internal {

// Both take the `unit` of the medium, and give it its links.

/// `scale` turns the sides' velocity into lattice units. The scalar's `own` cells may be more than
/// the fluid. Throws `InputError` if it is too fast for all weights to be positive.
void weigh_links(const Scheme& scheme, const SideVelocity& sides, const Grid& own, double scale,
                 Precision precision, Medium& medium);

/// The scheme's own equilibrium, for rest or for a uniform lattice velocity in a periodic box.
void weigh_links(const Scheme& scheme, const Grid& grid, const Vector<double>& velocity,
                 Precision precision, Medium& medium);

/// Sets the scheme's terms of second and third order in the velocity to those that the first
/// `weigh_links` gives it, so that the analysis sees what will run.
void match_link_equilibrium(Scheme& scheme);

}  // namespace advecta::internal
