// A scalar's materials in a device's memory.
#pragma once

#include "core/closed_links.hpp"
#include "core/layers.hpp"
#include "solver/storage.hpp"

namespace advecta::internal {

/// The storage must have provided the part's arrays.
template <class Real>
Materials<Real> upload_materials(Storage<Real>& storage, const Grid& grid, int index,
                                 const Part& part) {
  const MaterialCells& cells = *part.materials;
  const Model& model = *part.scheme.model;
  storage.write({index, Role::capacity}, cells.capacity);
  Field sigma = cells.diffusivity;
  sigma.rescale(part.sigma_for(1));
  storage.write({index, Role::sigma}, sigma);

  Materials<Real> materials{storage.find({index, Role::capacity})};
  for (int axis = 0; axis < grid.dimensions; ++axis)
    materials.sigma[axis] =
        storage.find({index, Role::sigma}, std::min(axis, sigma.components() - 1));
  materials.unit = static_cast<Real>(cells.least_capacity);
  materials.axis_share =
      static_cast<Real>(part.scheme.sound_speed_square() / (2 * part.scheme.weights()[1]));
  materials.is_steady = part.seeks_steady_diffusion;
  materials.walls = storage.find({index, Role::walls});
  if (materials.walls == nullptr) return materials;

  Field walls(grid.cells, 1, Precision::float32);
  const Region of_flow = grid.region(part.periodic);
  const Region own = part.cells_in(grid).region(part.periodic);
  for_stored_cells(grid.numbering(), grid.own_rows(), [&](const Cell& cell, Index n) {
    walls.as<float>()[n] =
        static_cast<float>(of_flow.is_solid(cell) ? (1U << model.size) - 1
                                                  : closed_links(model, of_flow, cell) &
                                                        ~closed_links(model, own, cell));
  });
  storage.write({index, Role::walls}, walls);
  return materials;
}

}  // namespace advecta::internal
