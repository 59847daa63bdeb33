// Which links of a fluid cell lead to no other.
#pragma once

#include "advecta/internal/kernel/neighbours.hpp"
#include "core/model.hpp"

namespace advecta::internal {

/// A bit for each population that arrives along a closed link. A link is open only if its ends are
/// joined through the faces of fluid cells, so nothing slips between two solid cells that touch
/// along an edge. No link may be longer than one cell along an axis.
std::uint32_t closed_links(const Model& model, const Region& region, const Cell& cell);

}  // namespace advecta::internal
