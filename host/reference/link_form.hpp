// The oracle's link form, written with populations f = weight · h as in docs/transport.md.
#pragma once

#include "core/solver.hpp"
#include "medium/medium.hpp"

namespace advecta::internal::reference {

CellValues times(const std::vector<CellValues>& matrix, const CellValues& x);

/// P of a cell, or F. The rest population has what the others leave of the medium's unit.
CellValues stored_weights(const Medium& medium, const Model& model, const Cell& cell, double gain,
                          bool are_leaving);

/// A cell's populations over their weights, and those weights.
struct Weighted {
  CellValues h{};
  CellValues weights{};

  double capacity() const;
  double amount() const;
};

/// The values that leave along links with the weights `leaving`. The step adds `made` to the value.
CellValues collide_on_links(const Part& part, const Medium& medium, Index cell,
                            const Weighted& arrived, const CellValues& leaving, double made,
                            const ValueRange& bounds, double most_theta);

/// A population that took part in an exchange.
struct Carried {
  double h = 0;
  double weight = 0;
};

/// Sets the value that arrives in `cell` through a boundary, and returns what the cell gains.
Gain<double> exchange(const Links::Exchange& link, Carried out, Carried source, double behind,
                      const ValueRange& bounds, Weighted& cell);

}  // namespace advecta::internal::reference
