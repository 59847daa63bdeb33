// What the conditions that reflect have in common.
#pragma once

#include "boundary/site.hpp"

namespace advecta::internal {

/// f is the mirror image of what left, plus the link's share of the supply.
template <class Base>
class Mirror : public Base {
 public:
  bool is_mirror() const final { return true; }

  /// The value at the surface is (f + g)/(2 weight), and the link gains
  /// f − g = flux − rate · value.
  void write_rule(const Site& site, LinearRule& rule) const final {
    const auto [flux, rate] = site.supply;
    const double damping = 1 / (1 + rate / (2 * site.supply_weight));
    rule.constant = flux * damping;
    rule.donors.push_back(
        {site.crossings.mirror_source(site.slot), 1 - rate / site.supply_weight * damping});
  }
};

class ScalarMirror : public Mirror<ScalarCondition> {
 public:
  Action action() const final { return Action::reflect; }
};

}  // namespace advecta::internal
