// Which collided populations the rules read, on this rank and across its cuts.
#pragma once

#include "core/grid.hpp"
#include "core/links.hpp"

namespace advecta::internal {

/// Sets `links.donors` and `links.shared` so that they serve the slots in `wanted`. All ranks must
/// call it together.
void list_donors(const Grid& grid, std::span<const Slot> wanted, Links& links);

/// Finds the positions of slots among the donors, which must outlive it.
class DonorFinder {
 public:
  DonorFinder(const Grid& grid, std::span<const Slot> donors);
  int operator()(const Slot& slot) const;

 private:
  std::span<const Slot> donors_;
  Index row_length_;
  std::vector<int> row_starts_;
};

}  // namespace advecta::internal
