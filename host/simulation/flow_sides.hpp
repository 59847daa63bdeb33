// The fluxes of a flow's links, on the sides of the cells.
#pragma once

#include "medium/side_velocity.hpp"
#include "simulation/simulation.hpp"

namespace advecta::internal {

/// The speed through each cell's upper side along each axis, in the user's units. It is zero unless
/// fluid lies beyond. A diagonal link is shared among the open paths along the axes.
Field upper_speeds_of_flow(Simulation& simulation);

/// Gives the open sides what their cells pass on, and removes the little divergence that the flow
/// had left. The flow is the first part of the domain. Its inlets keep the volume that `inflow_of`
/// gives for their surfaces.
SideVelocity sides_of_flow(const Domain& domain, const Field& upper_speeds,
                           const std::function<double(int surface)>& inflow_of,
                           ArrayDevice& device);

}  // namespace advecta::internal
