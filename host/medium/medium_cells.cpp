#include "medium/medium_cells.hpp"

#include "core/closed_links.hpp"
#include "core/layers.hpp"

namespace advecta::internal {

/// The diagonals have the least σ of the axes, and the links along each axis make up the rest.
MediumCells cells_of_materials(const MaterialCells& materials, const Grid& grid,
                               const Scheme& scheme, bool seeks_steady_diffusion,
                               Precision precision) {
  const int axes = materials.diffusivity.components();
  const double to_sigma = scheme.sigma[Group::flux] / materials.diffusivities.most;
  const double axis_share = scheme.sound_speed_square() / (2 * scheme.weights()[1]);
  MediumCells cells{materials.capacity,
                    Field::stored_like(grid, axes, precision),
                    {},
                    Field::stored_like(grid, 1, precision)};
  if (axes > 1 && scheme.model->has_diagonals()) cells.diagonal_sigma = cells.even_sigma;
  for_own_fluid(grid, [&](const Cell&, Index n) {
    ValueRange range;
    for (int a = 0; a < axes; ++a) range.include(to_sigma * materials.diffusivity_along(a, n));
    for (int a = 0; a < axes; ++a) {
      const double sigma = to_sigma * materials.diffusivity_along(a, n);
      cells.odd_sigma.set(n * axes + a, range.least + axis_share * (sigma - range.least));
    }
    if (!cells.diagonal_sigma.empty()) cells.diagonal_sigma.set(n, range.least);
    // With a product of 1/4, the steady state is that of finite volumes.
    cells.even_sigma.set(n, seeks_steady_diffusion ? 1 / (4 * range.most)
                                                   : std::min(range.most, 1 / (6 * range.most)));
  });
  return cells;
}

Field walls_of_flow(const Grid& flow, const Grid& own, const Model& model,
                    const Vector<bool>& periodic) {
  Field walls = Field::stored_like(own, 1, Precision::float32);
  const Region of_flow = flow.region(periodic);
  const Region of_scalar = own.region(periodic);
  for_own_fluid(own, [&](const Cell& cell, Index n) {
    walls.set(n, of_flow.is_solid(cell)
                     ? (1U << model.size) - 1
                     : closed_links(model, of_flow, cell) & ~closed_links(model, of_scalar, cell));
  });
  return walls;
}

}  // namespace advecta::internal
