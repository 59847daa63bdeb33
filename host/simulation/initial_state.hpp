// From initial fields to populations.
#pragma once

#include "core/solver.hpp"

namespace advecta::internal {

/// In lattice units. The fields must outlive the source that is made from them.
struct InitialFields {
  /// The sum of the populations: for a flow, ρ − 1.
  const Field* density = nullptr;
  /// Null for a scalar with a uniform velocity.
  const Field* velocity = nullptr;
  /// The uniform or typical velocity, about which the consistent start is linearised.
  Vector<double> background{};
  Region region;
};

RowSource initial_populations(const Scheme& scheme, Start start, const InitialFields& fields);

/// For a scalar in the link form. `Solver::set_values` must follow, which adds what the local
/// velocity makes of the gradient.
RowSource initial_values_on_links(const Scheme& scheme, Start start, const InitialFields& fields);

}  // namespace advecta::internal
