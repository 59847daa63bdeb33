#include "domain/domain.hpp"

#include <fmt/format.h>

#include <cstdlib>

#include "advecta/error.hpp"
#include "core/policy.hpp"
#include "domain/inlets.hpp"
#include "domain/materials.hpp"

namespace advecta::internal {
namespace {

bool wants_sparse_storage(const Domain& domain, CellStorage storage) {
  if (storage != CellStorage::automatic) return storage == CellStorage::sparse;
  const char* given = std::getenv("ADVECTA_STORAGE");
  const std::string name = given != nullptr ? given : "";
  if (name == "dense" || name == "sparse") return name == "sparse";
  if (!name.empty() && name != "auto")
    throw InputError(
        fmt::format("ADVECTA_STORAGE is '{}'; choose from: auto, dense, sparse", name));
  return domain.porosity() < policy::most_sparse_porosity;
}

/// The CPU gathers the populations by numbers of 32 bits.
bool has_few_enough_cells(const Case& setup, const Grid& grid) {
  int size = 0;
  for (int part = 0; part < setup.part_count(); ++part)
    size = std::max(size, setup.part(part).model->size);
  constexpr Index padding = 4096;
  return (grid.ranks().max(grid.fluid->count()) + padding) * size < Index{1} << 32;
}

Grid with_solid(Grid grid, const Geometry& geometry) {
  grid.solid = std::make_shared<SolidMask>(geometry.fill(grid));
  return grid;
}

Grid with_sparse_storage(Grid grid, const Case& setup) {
  if (grid.is_split()) grid = with_solid(grid.with_equal_fluid(), setup.geometry.value());
  grid.fluid = std::make_shared<FluidCells>(grid.cells, *grid.solid, grid.dimensions == 2);
  if (!has_few_enough_cells(setup, grid)) grid.fluid = nullptr;
  return grid;
}

void fill_parts(Domain& domain) {
  for (PartDomain& part : domain.parts) {
    part.grid = domain.grid;
    part.cells = domain.fluid_cells;
  }
  for (const ScalarCase& scalar : domain.setup().scalars) {
    if (!scalar.material_request) continue;
    PartDomain& part = domain.parts[scalar.index];
    part.materials =
        std::make_shared<MaterialCells>(materials_of(domain.setup(), domain.grid, scalar));
    part.grid = part.materials->own_grid.value_or(domain.grid);
    part.transport = part.materials->diffusivities.most;
    part.cells = part.materials->count;
  }
}

}  // namespace

Domain empty_domain(Case setup, Ranks& ranks) {
  Domain domain{std::make_shared<Case>(std::move(setup))};
  domain.grid = domain.setup().box.share_for(ranks);
  domain.fluid_cells = cell_count(domain.grid.whole());
  for (int index = 0; index < domain.setup().part_count(); ++index) {
    const TransportCase& part = domain.setup().part(index);
    domain.parts.push_back(
        {domain.grid, part.boundaries, nullptr, part.transport, domain.fluid_cells});
  }
  return domain;
}

Domain filled(Domain empty, CellStorage storage) {
  Domain domain = std::move(empty);
  const Case& setup = domain.setup();
  if (setup.geometry) {
    domain.grid = with_solid(domain.grid, *setup.geometry);
    domain.fluid_cells = domain.grid.fluid_cells();
    if (domain.fluid_cells == 0) {
      throw InputError(setup.geometry->citation +
                       ": it leaves no fluid cell; check 'fluid', and that it lies in the domain");
    }
  }
  // A solid that conducts needs dense storage, and only its values tell whether it does.
  const bool may_conduct = std::ranges::any_of(setup.scalars, may_conduct_in_solid);
  if (may_conduct) fill_parts(domain);
  const bool is_sparse = setup.geometry &&
                         std::ranges::none_of(domain.parts, &PartDomain::conducts_in_solid) &&
                         wants_sparse_storage(domain, storage);
  if (is_sparse) domain.grid = with_sparse_storage(domain.grid, setup);
  if (is_sparse || !may_conduct) fill_parts(domain);
  if (setup.flow && setup.flow->permeability)
    domain.parts.front().drag = std::make_shared<Field>(drag_of(setup, domain.grid));
  if (setup.flow) fit_rates(domain.grid, *setup.flow->model, domain.parts.front().boundaries);
  return domain;
}

}  // namespace advecta::internal
