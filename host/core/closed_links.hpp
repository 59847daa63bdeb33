// Which links of a fluid cell lead to no other.
#pragma once

#include "advecta/internal/kernel/difference.hpp"
#include "core/model.hpp"

namespace advecta::internal {

/// Which of the 3 × 3 × 3 cells around a cell are fluid: a bit for each, with x fastest.
std::uint32_t fluid_around(const Region& region, const Cell& cell);

inline std::uint32_t bit_around(const Vector<int>& shift) {
  return 1U << (13 + shift[0] + 3 * shift[1] + 9 * shift[2]);
}

/// A bit for each population that arrives along a closed link. A link is open only if its ends are
/// joined through the faces of fluid cells, so nothing slips between two solid cells that touch
/// along an edge. No link may be longer than one cell along an axis.
std::uint32_t closed_links(const Model& model, const Region& region, const Cell& cell);

}  // namespace advecta::internal
