// How the CPU collects the populations of sparse storage at odd steps.
#pragma once

#include <vector>

#include "advecta/internal/kernel/layout.hpp"

namespace advecta::internal::cpu {

/// So many cells are gathered at a time. Their populations stay in the first-level cache.
inline constexpr Index gathered_cells = 256;

/// Neighbouring cells mostly have neighbouring entries. A run of those is copied in pieces of one
/// width, which may overlap. The pieces are sorted by their width, so that no loop has a branch.
inline constexpr std::array piece_widths{8, 4, 2, 1};

/// Of one band of rows, which is cut into groups of `gathered_cells`.
struct BandGathers {
  /// Where a piece starts among the populations, and in the buffer. That holds `gathered_cells`
  /// values of each population in turn.
  std::vector<std::uint32_t> entries;
  std::vector<std::uint16_t> places;
  std::vector<int> starts{0};  ///< of the pieces of each width in each group, and then their end
};

/// By plane and band.
using GatherPlan = std::vector<BandGathers>;

GatherPlan plan_gathers(const Layout& layout);

}  // namespace advecta::internal::cpu
