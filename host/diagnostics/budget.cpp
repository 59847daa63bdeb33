#include "diagnostics/budget.hpp"

#include <cmath>

namespace advecta::internal {

Inflow last_inflow(Simulation& simulation, int part) {
  const LinkBuilder* boundary = simulation.boundary(part);
  if (boundary == nullptr || simulation.step() == 0) return {};
  const Links& links = boundary->links();
  const double background = simulation.plan().parts[part].form.background;
  Inflow inflow;
  const auto add = [&](int surface, const Gain<double>& gain) {
    inflow.by_surface[surface] += gain.amount + background * gain.fluid;
    inflow.net += gain.amount;
    inflow.gross += std::abs(gain.amount) / 2;
    inflow.links += gain.amount != 0 ? 1 : 0;
  };
  const std::vector<double> taps = simulation.solver().taps(part);
  for (const Links::Link& link : links.links)
    add(link.surface, {links.incoming(link, taps) - taps[link.outgoing], 0});
  const std::vector<Gain<double>> gains = simulation.solver().gains(part);
  for (std::size_t i = 0; i < gains.size(); ++i) add(links.exchanges[i].surface, gains[i]);
  return simulation.plan().setup.grid.ranks().sum(inflow);
}

Production production_of(Simulation& simulation, int part) {
  const Plan& plan = simulation.plan();
  const ScalarCase* scalar = plan.scalar_of_part(part);
  if (scalar == nullptr) return {};
  const Grid& grid = plan.setup.grid;
  double source = scalar->source.constant().value_or(0) * static_cast<double>(plan.fluid_cells);
  if (!scalar->source.constant()) {
    source = sum_over_cells<double>(grid, [&](double& sum, const Cell& cell, Index n) {
      if (!grid.is_solid(n)) sum += scalar->source(grid.centre(cell), simulation.time());
    });
  }
  return {source * plan.units.time,
          -scalar->decay * plan.units.time * simulation.statistics(part).total};
}

}  // namespace advecta::internal
