// What enters a part and what is made in it, in one step and in lattice units.
#pragma once

#include "simulation/simulation.hpp"

namespace advecta::internal {

/// Exactly what the links brought in during the last step.
struct Inflow {
  Sums<most_accounts> by_account{};
  Sums<3> force{};   ///< of a flow on the solid, its openings left out
  Sums<3> torque{};  ///< as in `Tally`
  // The rest leaves out a scalar's background.
  double net = 0;
  double gross = 0;  ///< half the sum of the links' magnitudes
  double links = 0;  ///< through which anything passed
  Sums<most_accounts> fluid_by_account{};

  Inflow operator+(const Inflow& b) const {
    return {by_account + b.by_account,
            force + b.force,
            torque + b.torque,
            net + b.net,
            gross + b.gross,
            links + b.links,
            fluid_by_account + b.fluid_by_account};
  }
};

Inflow last_inflow(Simulation& simulation, int part);

/// At this moment. Both are zero for a flow.
struct Production {
  double source = 0;
  double decay = 0;
  /// What the next step really adds. Only with reactions is that another amount than `source`.
  double source_of_step = 0;
};

Production production_of(Simulation& simulation, int part);

/// Checks that each scalar's total changes in a step by what enters and what is made.
class Audit {
 public:
  /// Before the step.
  void open(Simulation& simulation);
  /// By part, the difference over the largest term. It is empty unless one step has passed.
  std::vector<double> imbalances(Simulation& simulation) const;

 private:
  Index step_ = -2;
  std::vector<double> totals_;
  std::vector<Production> productions_;
};

}  // namespace advecta::internal
