// The numbers in history.csv.
#pragma once

#include "io/output_folder.hpp"
#include "simulation/simulation.hpp"

namespace advecta::internal {

/// What is reported of a part: named numbers in the user's units, such as "total".
struct PartRecord {
  std::string name;
  Record values;

  /// Throws `std::out_of_range` if there is none of this name.
  double operator[](const std::string& key) const;
};

/// Totals, extremes, fluxes and probes of each part.
std::vector<PartRecord> take_records(Simulation& simulation);

/// Throws `InputError` for a probe that has no fluid cell around it.
void check_probes(const Domain& domain);

}  // namespace advecta::internal
