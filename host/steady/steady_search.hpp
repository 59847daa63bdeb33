// Rounds until the scalars are steady. The clock counts their passes.
#pragma once

#include "steady/pockets.hpp"
#include "steady/scalar_shortcut.hpp"

namespace advecta::internal {

class SteadySearch final : public ScalarShortcut {
 public:
  struct Goal {
    double tolerance = 0;  ///< of the error, over the variation of a field
    double rounding = 0;   ///< of the values, as a share
    Index last_step = 0;
  };

  /// What it needs of a scalar besides its equations.
  struct Scalar {
    std::string name;
    std::optional<Pockets> pockets;  ///< nothing if it decays
    bool leaks = false;              ///< whether fluid crosses the boundary of a pocket
    Field initial;                   ///< which gives the pockets their totals
  };

  SteadySearch(Rounds given, std::span<const Field> values, std::vector<Scalar> scalars,
               const Goal& goal);

  Index advance(Index now, Index wanted, const SetClock& /*set_clock*/) override;

 private:
  struct Watched {
    std::string name;
    std::optional<Pockets> pockets;  ///< nothing if there are none that matter
    bool leaks = false;
    std::vector<double> totals;  ///< of the pockets, like the next
    std::vector<double> capacities;
    std::vector<bool> has_reacted;
    std::vector<double> changes;  ///< of each round
    double widest = 0;            ///< variation or change so far
  };

  void start();
  void stop_pockets_from_filling(int k);
  bool note_reactions_in_pockets(int k);
  void restore_totals(bool clamps);
  void close();
  void take_round();
  double error_of(int k, const Rounds::Progress& progress);
  bool balances();
  void mind_stalls(double change);

  Goal goal_;
  std::vector<Watched> watched_;
  std::string filling_;  ///< what has no steady state
  int reacting_ = 0;     ///< scalars
  int good_rounds_ = 0;
  int rounds_since_kept_ = 0;
  double mark_ = INFINITY;  ///< the change when it had last halved
  int rounds_since_mark_ = 0;
};

}  // namespace advecta::internal
