// One link at a boundary, with all that a condition needs to write its rule.
#pragma once

#include <functional>

#include "boundary/crossings.hpp"
#include "core/units.hpp"

namespace advecta::internal {

/// The comments on the rules call the population that
/// arrives f, and the one that left along the same link g. Their equilibrium weights are e and ē.
class Site {
 public:
  /// The scheme and the crossings must outlive the site.
  Site(const Scheme& scheme, const Units& units, const Crossings& crossings)
      : scheme(scheme), units(units), crossings(crossings) {}

  const Scheme& scheme;
  const Units& units;
  const Crossings& crossings;
  double background = 0;  ///< the populations of a scalar are less this value
  /// The lattice velocity that carries a scalar, at a link and a position.
  std::function<Vector<double>(const Slot&, const Vector<double>&)> carrying_velocity;
  double sigma = 0;  ///< of a scalar's flux along the link
  bool is_bounded = false;
  bool knows_velocity = false;  ///< everywhere, and for the whole run

  Slot slot;  ///< of the population that arrives
  Crossing crossing;
  Wall wall;
  double time = 0;
  /// This link's share of what its condition supplies, in lattice units, and its weight in that.
  Supply supply;
  double supply_weight = 1;

  /// The population that left along the same link.
  Slot reverse() const { return {slot.cell, opposite(slot.population)}; }
  /// The one that left in the opposite direction, away from the surface.
  Slot away() const { return slot; }
  double evaluate(const Profile& profile) const { return profile(wall.position, time); }
  Vector<double> lattice_velocity(const VectorProfile& velocity,
                                  const Vector<double>& position) const {
    return scaled(
        {velocity[0](position, time), velocity[1](position, time), velocity[2](position, time)},
        1 / units.speed());
  }

  /// The equilibrium weights. Neighbouring links mostly ask for the same ones.
  const CellValues& weights(const Vector<double>& velocity) const {
    if (!last_weights_ || last_weights_->first != velocity)
      last_weights_ = {velocity, scheme.weights(velocity)};
    return last_weights_->second;
  }

 private:
  mutable std::optional<std::pair<Vector<double>, CellValues>> last_weights_;
};

}  // namespace advecta::internal
