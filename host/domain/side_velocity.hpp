// A given velocity on the sides of the cells.
#pragma once

#include "case/velocity.hpp"
#include "domain/openings.hpp"
#include "medium/side_velocity.hpp"

namespace advecta::internal {

/// The patches that it crosses, at any of the times. The speeds are its own, over the domain.
Openings openings_of(const Velocity& velocity, const Grid& grid, const Boundaries& boundaries,
                     std::span<const double> times, double top_speed, double rms_speed);

/// The sides of the rank's cells that lie in those.
std::vector<SideVelocity::OpenSide> open_sides_of(const Grid& grid, const Boundaries& boundaries,
                                                  const Openings& openings);

/// Gives `sides` its values. In general they have a divergence.
void sample_sides(const Velocity& velocity, double time, SideVelocity& sides);

/// Whether the formula itself has a divergence, rather than only its samples.
bool has_divergence(const Velocity& velocity, const Grid& grid, double time);

}  // namespace advecta::internal
