// What a steady state says of the medium that it passes through.
#pragma once

#include "diagnostics/records.hpp"

namespace advecta::internal {

/// Effective diffusivity and tortuosity, if the part is a scalar at rest between two fixed values;
/// permeability, if it is a flow driven through walls by a force or two pressures; else nothing.
/// `record` must be of the steady state.
Record medium_properties(const Plan& plan, int part, const PartRecord& record);

/// The first of each part's properties at two earlier steps, of which the older lies about a tenth
/// of the run back or more. They show whether a run of fixed length has settled.
struct EarlierProperties {
  std::vector<double> older;
  std::vector<double> newer;

  /// The steps at which to call `add`. They do not depend on where the run ends.
  static Index next_step(Index step);
  void add(const Plan& plan, const std::vector<PartRecord>& records);
  /// Why the properties of a record are not those of the steady state; empty if they are.
  std::string doubt(const Plan& plan, int part, const PartRecord& record) const;
};

}  // namespace advecta::internal
