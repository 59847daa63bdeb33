#include "diagnostics/edge_fluxes.hpp"

namespace advecta::internal {
namespace {

struct EdgeShare {
  BoundarySide side;  ///< of the face that a link is not booked to
  int booked_to;
  double conductance;  ///< of the link, for a difference between that side and its cell
};

std::vector<EdgeShare> edge_shares(const Plan& plan, int part) {
  const PartDomain& own = plan.domain_of(part);
  const Scheme& scheme = plan.problem.parts[part].scheme;
  const Model& model = *scheme.model;
  const Crossings crossings(model, own.boundaries, own.grid);
  const Region region = own.grid.region(own.boundaries.periodic());
  const CellValues weights = scheme.weights();
  std::vector<EdgeShare> shares;
  const auto add = [&](const BoundarySide& side) {
    if (side.surface != side.face || side.condition->level() == nullptr) return;
    const int axis = side.face / 2;
    for (int i = 1; i < model.size; ++i) {
      const Vector<int>& c = model.velocities[i];
      const auto leaves = [&](int other) { return region.leaves(side.cell, other, -c[other]); };
      if (c[axis] != -outward(side.face) || !(leaves((axis + 1) % 3) || leaves((axis + 2) % 3)))
        continue;
      const Crossing crossing = crossings.find({dense_index(own.grid.cells, side.cell), i}).value();
      if (crossing.account == side.account || crossing.condition->level() == nullptr) continue;
      const double diffusivity =
          own.materials ? own.materials->diffusivity_along(
                              axis, own.grid.number_of(dense_index(own.grid.cells, side.cell)))
                        : own.transport;
      shares.push_back(
          {side, crossing.account,
           4 * weights[i] / scheme.sound_speed_square() * diffusivity / plan.units.diffusivity()});
    }
  };
  for_each_side(own.grid, own.boundaries, add, &Condition::level);
  return shares;
}

}  // namespace

Sums<most_accounts> edge_transfers(Simulation& simulation, int part) {
  const Plan& plan = simulation.plan();
  const Boundaries& boundaries = plan.domain_of(part).boundaries;
  int held_axes = 0;
  for (int axis = 0; axis < 3; ++axis)
    held_axes += boundaries.any_on(2 * axis, &Condition::level) ||
                         boundaries.any_on(2 * axis + 1, &Condition::level)
                     ? 1
                     : 0;
  Sums<most_accounts> transfers{};
  if (held_axes < 2 || plan.parts[part].is_flow() ||
      !plan.parts[part].regime.model->has_diagonals())
    return transfers;
  const std::vector<EdgeShare> shares = edge_shares(plan, part);
  std::vector<Cell> cells;
  cells.reserve(shares.size());
  for (const EdgeShare& share : shares) cells.push_back(share.side.cell);
  const std::vector<Sample<double>> samples = simulation.solver().probe(part, cells);
  for (std::size_t k = 0; k < shares.size(); ++k) {
    const auto& [side, booked_to, conductance] = shares[k];
    const double held = (*side.condition->level())(side.position, simulation.time());
    const double amount =
        conductance * (held - plan.parts[part].form.background - samples[k].value);
    transfers[side.account] += amount;
    transfers[booked_to] -= amount;
  }
  return transfers;
}

}  // namespace advecta::internal
