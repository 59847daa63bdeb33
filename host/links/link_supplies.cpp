// The members of a link builder that share what a surface supplies among its links.
#include <algorithm>

#include "links/link_builder.hpp"

namespace advecta::internal {

/// A flow's velocity is known in advance only where its own condition gives it. Elsewhere zero is
/// taken, which is exact at a wall.
Vector<double> LinkBuilder::carrying_velocity(const Slot& slot,
                                              const Vector<double>& position) const {
  if (on_links_) return {};
  if (!flow_crossings_)
    return scaled(scalar_->velocity.at(position, site_.time), 1 / plan_.units.speed());
  const Vector<int>& link = site_.scheme.model->velocities[slot.population];
  const std::vector<Vector<int>>& of_flow = plan_.setup().part(0).model->velocities;
  const auto same = std::ranges::find(of_flow, link);
  // The flow's lattice may lack this link; its links along the axes come first.
  for (int i = 1; i < std::ssize(of_flow); ++i) {
    if (same != of_flow.end() ? i != same - of_flow.begin() : dot(of_flow[i], link) <= 0) continue;
    const std::optional<Crossing> crossing = flow_crossings_->find({slot.cell, i});
    if (!crossing) continue;
    const VectorProfile* given = crossing->condition->velocity();
    return given != nullptr ? site_.lattice_velocity(*given, position) : Vector<double>{};
  }
  return {};
}

/// What a side of a cell must supply to stand for its piece of the true surface.
Supply LinkBuilder::true_supply(const Slot& side, const Crossing& crossing) {
  const Wall wall = wall_of(side, crossing);
  const Condition& condition = *crossing.condition;
  given_values_ = given_values_ + condition.pull(wall.position, site_.time);
  const auto [flux, rate] = condition.supply(wall.position, site_.time).value();
  const double area = walls_.true_area(side, crossing, is_unsteady(condition));
  // The fluid between the side and the wall adds a resistance. Where the wall is the nearer of the
  // two, that is negative, and must not cancel the wall's own.
  const double gap = (wall.distance - 0.5) * area * plan_.units.length;
  const double factor = area / std::max(0.1, 1 + rate * gap / diffusivity_at(side, crossing));
  return {flux * factor, rate * factor};
}

/// The flux through a side of the cell is shared among the links that cross that side, as their
/// weights are. That is how a linear profile carries it.
std::array<LinkBuilder::Share, max_populations> LinkBuilder::share_supplies(
    Index cell, const CellCrossings& crossings) {
  const Model& model = *site_.scheme.model;
  const Grid& grid = plan_.grid();
  std::array<Share, max_populations> shares{};
  for (int side = 1; side < model.size; ++side) {
    const Vector<int>& normal = model.velocities[side];
    const std::optional<Crossing>& here = crossings[side];
    if (!here || dot(normal, normal) != 1) continue;
    if (!here->condition->supply(here->position, site_.time)) continue;
    const Supply supply = true_supply({cell, side}, *here);

    Vector<double> sliding =
        carrying_velocity({cell, side}, grid.centre(cell_at(grid.cells, cell)));
    for (int a = 0; a < 3; ++a) sliding[a] = normal[a] == 0 ? sliding[a] : 0;
    const CellValues& weights = site_.weights(sliding);
    // Stored weights carry all the fluid that crosses a surface on the link along the axis.
    const bool axis_alone =
        on_links_ && !flow_crossings_ && openings_.at(here->surface, *here->condition).is_open();
    const auto weight = [&](int i) {
      const std::optional<Crossing>& other = crossings[i];
      const bool crosses = other && other->condition == here->condition && !other->is_contested &&
                           dot(model.velocities[i], normal) > 0;
      return crosses && (i == side || !axis_alone) ? std::max(weights[i], 0.0) : 0;
    };
    double total = 0;
    for (int i = 1; i < model.size; ++i) total += weight(i);
    for (int i = 1; i < model.size; ++i) {
      if (weight(i) == 0) continue;
      const double part = weight(i) / total / plan_.units.speed();
      shares[i].supply.flux += (supply.flux - supply.rate * site_.background) * part;
      shares[i].supply.rate += supply.rate * part;
      shares[i].weight = std::min(shares[i].weight, weight(i));
    }
  }
  return shares;
}

}  // namespace advecta::internal
