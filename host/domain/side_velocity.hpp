// A given velocity on the sides of the cells.
#pragma once

#include "case/case.hpp"
#include "domain/openings.hpp"
#include "medium/side_velocity.hpp"

namespace advecta::internal {

/// The patches that it crosses, at any of the times. The speeds are its own, over the domain.
Openings openings_of(const Velocity& velocity, const Grid& grid, const Boundaries& boundaries,
                     std::span<const double> times, double top_speed, double rms_speed);

/// The sides of the rank's cells that lie in those. The ones whose rates are kept are given.
std::vector<OpenSide> open_sides_of(const ScalarCase& scalar, const Grid& grid,
                                    const Openings& openings);

/// The volume that enters in a unit of time, by the name of each open face, opening and region.
std::map<std::string, double> inflows_of(const SideVelocity& sides, const Boundaries& boundaries);

/// Gives `sides` its values. In general they have a divergence.
void sample_sides(const Velocity& velocity, double time, SideVelocity& sides);

/// Whether the formula itself has a divergence, rather than only its samples.
bool has_divergence(const Velocity& velocity, const Grid& grid, double time);

}  // namespace advecta::internal
