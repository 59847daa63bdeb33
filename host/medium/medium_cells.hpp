// From materials to the capacities and the rates of a medium's cells.
#pragma once

#include "core/scheme.hpp"
#include "medium/material_cells.hpp"
#include "medium/medium.hpp"

namespace advecta::internal {

/// `scheme` is that of the greatest diffusivity. Two cells share the weights of their link, so
/// value and flux are continuous between them.
MediumCells cells_of_materials(const MaterialCells& materials, const Grid& grid,
                               const Scheme& scheme, bool seeks_steady_diffusion,
                               Precision precision);

/// `MediumCells::walls`, for a scalar on `own` cells beside a flow.
Field walls_of_flow(const Grid& flow, const Grid& own, const Model& model,
                    const Vector<bool>& periodic);

}  // namespace advecta::internal
