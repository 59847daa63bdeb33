// Where the links of a part meet their walls.
#pragma once

#include <map>

#include "boundary/crossings.hpp"
#include "plan/plan.hpp"

namespace advecta::internal {

/// It remembers its answers if they will be needed at every step.
class Walls {
 public:
  /// The plan and the crossings must outlive the walls.
  Walls(const Plan& plan, int part, const Crossings& crossings);

  Wall at(const Slot& slot, const Crossing& crossing, bool is_unsteady = false);
  double true_area(const Slot& slot, const Crossing& crossing, bool is_unsteady);

 private:
  bool ever_sucks(const Slot& slot, const Crossing& crossing) const;
  bool any_sucks(Index cell);

  const Boundaries& boundaries_;
  const Model& model_;
  const Crossings& crossings_;
  double time_step_;
  bool damps_suction_;
  std::pair<Index, bool> last_cell_{-1, false};  ///< and whether any of its links sucks
  std::map<Slot, Wall> walls_;
  std::map<Slot, double> areas_;
};

}  // namespace advecta::internal
