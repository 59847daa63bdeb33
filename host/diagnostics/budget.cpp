#include "diagnostics/budget.hpp"

#include <cmath>

#include "diagnostics/edge_fluxes.hpp"
#include "steady/rounds.hpp"

namespace advecta::internal {

Inflow last_inflow(Simulation& simulation, int part) {
  if (simulation.boundary(part) == nullptr || simulation.step() == 0) return {};
  const double background = simulation.plan().parts[part].form.background;
  const Boundaries& boundaries = simulation.plan().domain_of(part).boundaries;
  Inflow inflow;
  for (const auto& [account, tally] : simulation.solver().tallies(part)) {
    inflow.by_account[account] = tally.amount + background * tally.fluid;
    inflow.fluid_by_account[account] = tally.fluid;
    inflow.net += tally.amount;
    inflow.gross += tally.gross / 2;
    inflow.links += tally.links;
    if (boundaries.accounts[account].surface != solid_surface) continue;
    inflow.force = inflow.force + Sums<3>{tally.force};
    inflow.torque = inflow.torque + Sums<3>{tally.torque};
  }
  inflow.by_account = inflow.by_account + edge_transfers(simulation, part);
  return simulation.plan().grid().ranks().sum(inflow);
}

Production production_of(Simulation& simulation, int part) {
  const Plan& plan = simulation.plan();
  const ScalarCase* scalar = plan.scalar_of_part(part);
  if (scalar == nullptr) return {};
  const Part& solved = plan.problem.parts[part];
  const auto total = [&](bool for_step) {
    if (!solved.has_source_field)
      return solved.source * static_cast<double>(plan.domain_of(part).cells);
    const Field source = simulation.solver().source(part, for_step);
    return sum_over_fluid<double>(solved.grid,
                                  [&](double& sum, const Cell&, Index n) { sum += source[n]; });
  };
  const double source = total(false);
  return {source, -solved.decay * simulation.statistics(part).total,
          scalar->reacts() ? total(true) : source};
}

void Audit::open(Simulation& simulation) {
  step_ = simulation.step();
  totals_.clear();
  productions_.clear();
  for (int part = 0; part < std::ssize(simulation.plan().parts); ++part) {
    totals_.push_back(simulation.statistics(part).total);
    productions_.push_back(production_of(simulation, part));
  }
}

/// After rounds, what the cells gain in a pass stands for the change of the total.
std::vector<double> Audit::imbalances(Simulation& simulation) const {
  Rounds* rounds =
      simulation.shortcut() != nullptr ? simulation.shortcut()->scalar_rounds() : nullptr;
  if (rounds != nullptr ? rounds->passes() == 0 : simulation.step() != step_ + 1) return {};
  const Plan& plan = simulation.plan();
  std::vector<double> shares(plan.parts.size());
  for (const ScalarCase& scalar : plan.setup().scalars) {
    const int part = scalar.index;
    const Statistics& now = simulation.statistics(part);
    // A value includes half a step's production, so the trapezoid rule is exact.
    const Production made = production_of(simulation, part);
    std::vector terms = rounds != nullptr
                            ? std::vector{-rounds->stored(part), made.source, made.decay}
                            : std::vector{totals_[part] - now.total,
                                          productions_[part].source_of_step +
                                              (made.source - productions_[part].source) / 2,
                                          (productions_[part].decay + made.decay) / 2};
    std::ranges::copy(last_inflow(simulation, part).by_account, std::back_inserter(terms));
    // Where next to nothing happens, rounding would otherwise be measured against itself.
    double largest = (plan.problem.precision == Precision::float32 ? 1e-4 : 1e-8) *
                     std::max(-now.min, now.max) * now.capacity;
    for (const double term : terms) largest = std::max(largest, std::abs(term));
    shares[part] = largest > 0 ? -std::reduce(terms.begin(), terms.end()) / largest : 0;
  }
  return shares;
}

}  // namespace advecta::internal
