#include "diagnostics/budget.hpp"

#include <cmath>

namespace advecta::internal {

Inflow last_inflow(Simulation& simulation, int part) {
  const LinkBuilder* boundary = simulation.boundary(part);
  if (boundary == nullptr || simulation.step() == 0) return {};
  const Links& links = boundary->links();
  const double background = simulation.plan().parts[part].form.background;
  Inflow inflow;
  const auto add = [&](int account, const Gain<double>& gain) {
    inflow.by_account[account] += gain.amount + background * gain.fluid;
    inflow.net += gain.amount;
    inflow.gross += std::abs(gain.amount) / 2;
    inflow.links += gain.amount != 0 ? 1 : 0;
  };
  const std::vector<double> taps = simulation.solver().taps(part);
  const TransportCase& transport = simulation.plan().setup.part(part);
  const std::vector<Vector<int>>& velocities = transport.model->velocities;
  for (const Links::Link& link : links.links) {
    const double in = links.incoming(link, taps);
    const double out = taps[link.outgoing];
    add(link.account, {in - out, 0});
    if (transport.boundaries.accounts[link.account].surface != solid_surface) continue;
    for (int a = 0; a < 3; ++a)
      inflow.force[a] += out * velocities[links.taps[link.outgoing].population][a] -
                         in * velocities[link.slot.population][a];
  }
  const Vector<double> bounced = simulation.solver().bounced_momentum(part);
  for (int a = 0; a < 3; ++a) inflow.force[a] -= 2 * bounced[a];
  const std::vector<Gain<double>> gains = simulation.solver().gains(part);
  for (std::size_t i = 0; i < gains.size(); ++i) add(links.exchanges[i].account, gains[i]);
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

void Audit::open(Simulation& simulation) {
  step_ = simulation.step();
  totals_.clear();
  productions_.clear();
  for (int part = 0; part < std::ssize(simulation.plan().parts); ++part) {
    totals_.push_back(simulation.statistics(part).total);
    productions_.push_back(production_of(simulation, part));
  }
}

std::vector<double> Audit::imbalances(Simulation& simulation) const {
  if (simulation.step() != step_ + 1) return {};
  const Plan& plan = simulation.plan();
  std::vector<double> shares(totals_.size());
  for (int part = plan.part_of_scalar(0); part < std::ssize(shares); ++part) {
    const Statistics& now = simulation.statistics(part);
    // A value includes half a step's production, so the trapezoid rule is exact.
    const Production made = production_of(simulation, part);
    std::vector terms{totals_[part] - now.total, (productions_[part].source + made.source) / 2,
                      (productions_[part].decay + made.decay) / 2};
    std::ranges::copy(last_inflow(simulation, part).by_account, std::back_inserter(terms));
    // Where next to nothing happens, rounding would otherwise be measured against itself.
    double largest = (plan.setup.precision == Precision::float32 ? 1e-4 : 1e-8) *
                     std::max(-now.min, now.max) * static_cast<double>(plan.fluid_cells);
    for (const double term : terms) largest = std::max(largest, std::abs(term));
    shares[part] = largest > 0 ? -std::reduce(terms.begin(), terms.end()) / largest : 0;
  }
  return shares;
}

}  // namespace advecta::internal
