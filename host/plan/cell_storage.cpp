#include "plan/cell_storage.hpp"

#include <fmt/format.h>

#include <cstdlib>

#include "advecta/error.hpp"
#include "plan/materials.hpp"

namespace advecta::internal {
namespace {

/// A little above this, the gathers cost more than the solid cells and the rules for walls.
constexpr double most_sparse_porosity = 0.6;

bool wants_sparse_storage(const Grid& grid) {
  const char* given = std::getenv("ADVECTA_STORAGE");
  const std::string name = given != nullptr ? given : "";
  if (name == "dense" || name == "sparse") return name == "sparse";
  if (!name.empty() && name != "auto")
    throw InputError(
        fmt::format("ADVECTA_STORAGE is '{}'; choose from: auto, dense, sparse", name));
  return static_cast<double>(grid.fluid_cells()) <
         most_sparse_porosity * static_cast<double>(cell_count(grid.whole()));
}

/// The CPU gathers the populations by numbers of 32 bits.
bool has_few_enough_cells(const Case& setup) {
  int size = 0;
  for (int part = 0; part < setup.part_count(); ++part)
    size = std::max(size, setup.part(part).model->size);
  constexpr Index padding = 4096;
  return (setup.grid.ranks().max(setup.grid.fluid->count()) + padding) * size < Index{1} << 32;
}

}  // namespace

void fill_solid(Case& setup) {
  Grid& grid = setup.grid;
  const auto is_unfilled = [](const ScalarCase& s) { return s.material_request && !s.materials; };
  if (!setup.geometry && std::ranges::any_of(setup.scalars, is_unfilled)) fill_materials(setup);
  if (!setup.geometry || grid.solid) return;
  grid.solid = std::make_shared<SolidMask>(setup.geometry->fill(grid));
  fill_materials(setup);
  if (has_conducting_solid(setup) || !wants_sparse_storage(grid)) return;
  if (grid.is_slab()) {
    grid = grid.with_equal_fluid();
    grid.solid = std::make_shared<SolidMask>(setup.geometry->fill(grid));
    fill_materials(setup);
  }
  set_storage(grid, true);
  if (!has_few_enough_cells(setup)) set_storage(grid, false);
}

void set_storage(Grid& grid, bool is_sparse) {
  grid.fluid = is_sparse
                   ? std::make_shared<FluidCells>(grid.cells, *grid.solid, grid.dimensions == 2)
                   : nullptr;
}

}  // namespace advecta::internal
