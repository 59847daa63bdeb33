// The sources and the fluxes that name scalars, as one program.
#pragma once

#include "links/link_builder.hpp"
#include "simulation/cell_formulas.hpp"

namespace advecta::internal {

/// A flux at a wall becomes a source in the cell beside it, so that it is as stable as the others,
/// and keeps the same sums.
/// What a program needs to read these scalars. None of them reacts yet.
Reaction sampling_of(const Plan& plan, std::span<const int> scalars);

class Reactions {
 public:
  using Builders = std::span<const std::unique_ptr<LinkBuilder>>;

  /// A part whose walls react must have its links.
  Reactions(std::shared_ptr<const Plan> given, Builders boundaries);

  TimedProgram program() const;
  /// What the reactions at this rank's walls bring into a part in a step, by account.
  std::map<int, double> at_walls(Solver& solver, int part, double time) const;

 private:
  Expression wall_source(int part);
  Expression slowing(int scalar, const Expression& source);

  std::shared_ptr<const Plan> plan_;
  std::map<int, std::vector<ReactiveSide>> sides_;  ///< by part
  CellFormulas cells_;
  Formulas formulas_;
  Reaction reaction_;
};

}  // namespace advecta::internal
