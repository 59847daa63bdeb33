// A case on this rank's cells: the solid, the materials and the boundaries as they fit the grid.
#pragma once

#include "case/case.hpp"
#include "medium/material_cells.hpp"

namespace advecta::internal {

/// What the flow or a scalar has of the domain.
struct PartDomain {
  Grid grid;              ///< its solid is less than the domain's if some of that conducts
  Boundaries boundaries;  ///< each rate has become the velocity that carries it
  std::shared_ptr<const MaterialCells> materials;  ///< of a scalar whose case asks for them
  double transport = 0;                            ///< the greatest diffusivity, or the viscosity
  Index cells = 0;                                 ///< that hold the part, on all ranks

  std::shared_ptr<const Field> drag;  ///< of a flow in porous matter: spacing² / permeability

  double least_capacity() const { return materials ? materials->least_capacity : 1; }
  bool conducts_in_solid() const { return materials && materials->own_grid; }
};

struct Domain {
  std::shared_ptr<const Case> given;
  Grid grid;
  Index fluid_cells = 0;
  std::vector<PartDomain> parts;  ///< the flow first

  const Case& setup() const { return *given; }
  const PartDomain& of(const TransportCase& part) const { return parts[part.index]; }
  /// Whether a good share of the box holds nothing, so that files gain by leaving it out.
  bool has_idle_solid() const {
    return porosity() < 0.9 && std::ranges::none_of(parts, &PartDomain::conducts_in_solid);
  }
  double porosity() const {
    return static_cast<double>(fluid_cells) / static_cast<double>(cell_count(grid.whole()));
  }
};

/// The rank's share of the box, as yet without a solid or materials. It takes no memory.
Domain empty_domain(Case setup, Ranks& ranks);

enum class CellStorage { automatic, dense, sparse };

/// Fills it. Where sparse storage pays, the grid gets that, and the ranks share its fluid cells
/// equally. ADVECTA_STORAGE=dense or sparse overrides that choice. Throws `InputError` if there is
/// no fluid. All ranks must call it together.
Domain filled(Domain empty, CellStorage storage = CellStorage::automatic);

}  // namespace advecta::internal
