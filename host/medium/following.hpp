// A medium whose weights follow the flux, on a lattice without diagonals.
//
// A link has the even weight e = max(conductance / 2σ, margin · |v|), where σ is 1/2 but in a very
// long step. So a link across a stream has next to no weight, and carries no ripples that the
// bounds would turn into mixing. All weights are in proportion to the step, so a steady state does
// not depend on it.
#pragma once

#include <array>

#include "core/model.hpp"
#include "medium/material_cells.hpp"
#include "medium/medium.hpp"
#include "medium/side_velocity.hpp"

namespace advecta::internal {

/// What crosses the sides of a scalar's cells, in the user's units. It refers to its members.
struct SideTransport {
  const Grid& grid;  ///< of the scalar's own cells
  Vector<bool> periodic{};
  const SideVelocity* sides = nullptr;  ///< null if the velocity is uniform
  Vector<double> velocity{};
  const MaterialCells* materials = nullptr;  ///< null if the diffusivity is uniform
  double diffusivity = 0;
};

/// The steps that the cells can take. A cell's weights must sum to less than its capacity.
struct StepRoom {
  double diffusing = 0;  ///< in this step, the conductances alone fill the first cell
  double fitting = 0;    ///< in this one, its weights do
  /// In this one, the cells that are overfilled get so little more capacity that a stream is hardly
  /// delayed.
  double stretched = 0;
};

StepRoom step_room(const SideTransport& transport);

/// In steps that `follow_time`, a link in a stream along the grid has at least a sixth of its
/// cells' capacity. That cancels the error of third order, by which short waves would run ahead.
Medium following_medium(const SideTransport& transport, const Model& model, double step,
                        double sigma, bool follow_time, Precision precision);

}  // namespace advecta::internal
