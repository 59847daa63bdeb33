#include "steady/volumes.hpp"

#include <cmath>

#include "core/policy.hpp"

namespace advecta::internal {
namespace {

/// Shares of the strongest flux through a boundary. A dead end that touches an inlet has fluxes
/// from rounding, and from what its flow had not yet settled.
constexpr double trickle = 0.05;
constexpr double noise = 1e-5;

float at_least_zero(double x) {
  return static_cast<float>(std::max(x, 0.0));
}

}  // namespace

Volumes::Volumes(const Part& part, const Medium& medium, const Links& links)
    : model_(*part.scheme.model),
      medium_(medium),
      numbers_(part.grid.numbering()),
      grounds_(part.grid.stored_cells()) {
  const auto outflow_of = [&](const Slot& slot) {
    return 2 * medium.half_flux(cell_at(part.grid.cells, slot.cell), opposite(slot.population));
  };
  double strongest = 0;
  for (const Links::Exchange& exchange : links.exchanges)
    strongest = std::max(strongest, std::abs(outflow_of(exchange.slot)));
  strongest = part.grid.ranks().max(strongest);
  for (const Links::Exchange& exchange : links.exchanges) {
    const Cell cell = cell_at(part.grid.cells, exchange.slot.cell);
    const Index n = numbers_.of(cell);
    const int link = opposite(exchange.slot.population);
    const double outflow = outflow_of(exchange.slot);
    if (std::abs(outflow) > trickle * strongest) open_.push_back(exchange.slot.cell);
    if (exchange.action == Action::copy) continue;
    const double weight = medium.even_weight(cell, link);
    const double to_wall = 4 * weight * medium.cells->odd_sigma_along(face_of_link(link) / 2, n);
    const double conductance = exchange.action == Action::hold
                                   ? to_wall * exchange.wall.direct +
                                         2 * weight * exchange.wall.remote - std::max(outflow, 0.0)
                                   : exchange.rate / (1 + exchange.rate / to_wall);
    grounds_[n] +=
        {at_least_zero(-outflow > noise * strongest ? -outflow : 0), at_least_zero(conductance)};
    if (grounds_[n].weight() > 0) grounded_.push_back(exchange.slot.cell);
  }
}

CellEquation Volumes::equation(const Cell& cell) const {
  CellEquation equation{.ground = grounds_[numbers_.of(cell)]};
  if (model_.is_still()) return {.ground = {0, 1}};
  for (int i = 1; i < model_.size; ++i) {
    const double v = medium_.half_flux(cell, i);
    const double even = medium_.even_weight(cell, i);
    const bool is_conductance = even > 1.001 * policy::flux_margin * std::abs(v);
    equation.sides[face_of_link(i)] = {at_least_zero(-2 * v),
                                       is_conductance ? at_least_zero(even - std::abs(v)) : 0};
  }
  return equation;
}

}  // namespace advecta::internal
