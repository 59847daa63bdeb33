// `wall`: a flow sticks to the surface.
#pragma once

#include "boundary/curved_walls.hpp"

namespace advecta::internal::conditions {

class Wall final : public FlowCondition {
 public:
  int priority() const override { return 40; }
  Passage passage() const override { return Passage::closed; }
  bool follows_curves() const override { return true; }
  bool has_friction() const override { return true; }

  /// f = g
  void write_rule(const Site& site, LinearRule& rule) const override {
    rule.donors.push_back({site.reverse(), 1});
    interpolate_no_slip(site, rule.borrowed);
  }
};

inline const bool wall_is_known = register_condition<Wall>("wall");

}  // namespace advecta::internal::conditions
