// `outflow`: a scalar has no gradient across the surface.
#pragma once

#include "boundary/site.hpp"

namespace advecta::internal::conditions {

class Outflow final : public Condition {
 public:
  int priority() const override { return 40; }
  Passage passage() const override { return Passage::open; }

  /// f is what the cell inside the surface sends on.
  void write_rule(const Site& site, LinearRule& rule) const override {
    rule.taps.push_back({site.crossings.copy_source(site.slot, site.crossing.surface), 1});
  }
};

inline const bool outflow_is_known = register_condition<Outflow>("outflow", Kind::scalar);

}  // namespace advecta::internal::conditions
