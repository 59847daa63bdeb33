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

/// The arrays of `Settling`.
struct SettlingCells {
  SettlingCells() = default;
  SettlingCells(Index cells, int populations)
      : sent(populations, std::vector<double>(cells)),
        gain(cells),
        shift(cells),
        added(cells),
        stiffness(cells),
        source(cells),
        capacity(cells) {}

  std::vector<std::vector<double>> sent;
  std::vector<double> gain;
  std::vector<double> shift;
  std::vector<double> added;
  std::vector<double> stiffness;
  std::vector<double> source;
  std::vector<double> capacity;
};

/// The values that a cell sends in a pass. It finds its source in `cells`.
CellValues settle(const Part& part, const Medium& medium, Index cell, Weighted arrived,
                  CellValues leaving, const ValueRange& bounds, const Pass& pass,
                  SettlingCells& cells);

/// The same for a scalar that stays in its cell.
CellValues settle_still(const Part& part, Index cell, const Pass& pass, SettlingCells& cells);

/// What a cell holds, and what its diffusivity destroys. `gain` is that of its
/// stored velocity.
Squares squares_in_cell(const Part& part, const Medium& medium, Index cell, const Weighted& arrived,
                        double gain);

/// A population that took part in an exchange.
struct Carried {
  double h = 0;
  double weight = 0;
};

/// Sets the value that arrives in `cell` through a boundary, and returns what the cell gains.
Gain<double> exchange(const Links::Exchange& link, Carried out, Carried source, double behind,
                      const ValueRange& bounds, Weighted& cell);

}  // namespace advecta::internal::reference
