// What a run remembers of its records.
#pragma once

#include "diagnostics/json.hpp"
#include "diagnostics/records.hpp"

namespace advecta::internal {

struct History {
  Index last_step = -1;  ///< of the last row
  std::vector<PartRecord> last;
  /// By part: the values that a scalar started with and was given, and those in the later rows.
  std::vector<ValueRange> given;
  std::vector<ValueRange> seen;

  /// Returns the row for history.csv.
  Record add(const Simulation& simulation, std::vector<PartRecord> records);
  /// Drops the values that have no column, as in a history that an earlier release began.
  void keep_columns(std::vector<PartRecord>& records) const;
  void note_boundary_values(const Simulation& simulation);
};

}  // namespace advecta::internal
