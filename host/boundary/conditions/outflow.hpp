// `outflow`: a scalar has no gradient across the surface.
#pragma once

#include "boundary/site.hpp"
#include "core/threshold.hpp"

namespace advecta::internal::conditions {

class Outflow : public ScalarCondition {
 public:
  int priority() const override { return 40; }
  Passage passage() const override { return Passage::open; }
  Action action() const override { return Action::copy; }

  /// f is what the cell inside the surface sends on. That leaves a gradient in proportion to the
  /// time step, so in a long step f is the mirror image of what left, times e over its weight.
  void write_rule(const Site& site, LinearRule& rule) const override {
    if (!exceeds(site.scheme.sigma[Group::flux], 0.5) || !site.knows_velocity)
      return rule.donors.push_back({site.crossings.copy_source(site.slot, site.crossing), 1});
    const CellValues& e = site.weights(site.carrying_velocity(site.slot, site.crossing.position));
    const Slot image = site.crossings.mirror_source(site.slot);
    const double left = e[image.population];
    rule.donors.push_back({image, left > 1e-9 ? e[site.slot.population] / left : 1});
  }
};

inline const bool outflow_is_known = register_condition<Outflow>("outflow");

}  // namespace advecta::internal::conditions
