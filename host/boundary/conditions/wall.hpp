// `wall`: a flow sticks to the surface.
#pragma once

#include "boundary/site.hpp"

namespace advecta::internal::conditions {

class Wall final : public Condition {
 public:
  int priority() const override { return 40; }
  Passage passage() const override { return Passage::closed; }
  bool has_friction() const override { return true; }

  /// f = g
  void write_rule(const Site& site, LinearRule& rule) const override {
    rule.taps.push_back({site.reverse(), 1});
  }
};

inline const bool wall_is_known = register_condition<Wall>("wall", Kind::flow);

}  // namespace advecta::internal::conditions
