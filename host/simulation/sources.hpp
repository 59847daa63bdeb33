// What a scalar's source and its injections add to the cells.
#pragma once

#include "core/stencil.hpp"
#include "plan/plan.hpp"
#include "simulation/cell_formulas.hpp"

namespace advecta::internal {

/// What the cells gain from a unit rate of an injection, in a unit of time.
/// `grid` has the scalar's own cells.
inline FewValues shares_of(const Injection& injection, const ScalarCase& scalar, const Grid& grid) {
  const Stencil stencil = stencil_at(injection.position, grid, scalar.boundaries.periodic());
  FewValues shares;
  for (std::size_t i = 0; i < stencil.cells.size(); ++i)
    shares[dense_index(grid.cells, stencil.cells[i])] += stencil.weights[i] / grid.cell_volume();
  return shares;
}

/// Per unit time, and without reactions.
inline Expression source_formula(const ScalarCase& scalar, const Grid& grid, CellFormulas& cells) {
  std::vector<std::pair<Expression, FewValues>> timed;
  FewValues steady;
  for (const Injection& injection : scalar.injections) {
    const FewValues shares = shares_of(injection, scalar, grid);
    if (injection.rate.is_unsteady()) {
      timed.emplace_back(injection.rate.formula().value(), shares);
    } else {
      for (const auto& [cell, share] : shares) steady[cell] += share * injection.rate({}, 0);
    }
  }
  Expression sum = cells.of(scalar.source);
  if (timed.size() < scalar.injections.size()) sum = sum + cells.of(std::move(steady));
  return timed.empty() ? sum : sum + cells.of(timed);
}

/// In a step, if nothing depends on time.
inline Field steady_source(const Plan& plan, const ScalarCase& scalar) {
  const Grid& grid = plan.domain->of(scalar).grid;
  Field source = sample(scalar.source, grid, 0, plan.units.time, plan.setup().precision);
  source.visit([&]<class Real>(std::span<Real> values) {
    for (const Injection& injection : scalar.injections) {
      for (const auto& [cell, share] : shares_of(injection, scalar, grid))
        values[grid.number_of(cell)] +=
            static_cast<Real>(share * injection.rate({}, 0) * plan.units.time);
    }
  });
  return source;
}

}  // namespace advecta::internal
