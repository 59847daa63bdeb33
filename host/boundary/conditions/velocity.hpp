// `{velocity: [u, v, w]}`: an inlet of a flow, or a moving wall.
#pragma once

#include "boundary/site.hpp"
#include "yaml/entry.hpp"

namespace advecta::internal::conditions {

class GivenVelocity final : public Condition {
 public:
  GivenVelocity(const Entry& amount, int dimensions) : velocity_(amount.profiles(dimensions)) {}

  int priority() const override { return 50; }
  Passage passage() const override { return Passage::either; }
  bool is_unsteady() const override { return internal::is_unsteady(velocity_); }
  const VectorProfile* velocity() const override { return &velocity_; }

  /// f = g + e(u) − ē(u)
  void write_rule(const Site& site, LinearRule& rule) const override {
    const CellValues& e = site.weights(site.lattice_velocity(velocity_, site.crossing.position));
    rule.constant = e[site.slot.population] - e[site.reverse().population];
    rule.taps.push_back({site.reverse(), 1});
  }

 private:
  VectorProfile velocity_;
};

inline const bool velocity_is_known = register_condition<GivenVelocity>("velocity", Kind::flow);

}  // namespace advecta::internal::conditions
