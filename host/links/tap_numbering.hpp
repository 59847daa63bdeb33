// Which collided populations the rules read, on this rank and across its cuts.
#pragma once

#include "core/grid.hpp"
#include "core/links.hpp"

namespace advecta::internal {

/// Sets `links.taps` and `links.shared` so that they serve the slots in `wanted`. All ranks must
/// call it together.
void list_taps(const Grid& grid, std::span<const Slot> wanted, Links& links);

/// The position of a slot among the taps.
inline int tap_number(const Links& links, const Slot& slot) {
  return static_cast<int>(std::ranges::lower_bound(links.taps, slot) - links.taps.begin());
}

}  // namespace advecta::internal
