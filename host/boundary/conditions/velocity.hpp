// `{velocity: [u, v, w]}`: an inlet of a flow, or a moving wall.
#pragma once

#include "boundary/curved_walls.hpp"
#include "yaml/entry.hpp"

namespace advecta::internal::conditions {

class GivenVelocity : public FlowCondition {
 public:
  GivenVelocity(const Entry& amount, int dimensions) : velocity_(amount.profiles(dimensions)) {}
  explicit GivenVelocity(VectorProfile velocity) : velocity_(std::move(velocity)) {}

  int priority() const override { return 50; }
  Passage passage() const override { return Passage::either; }
  bool follows_curves() const override { return true; }
  bool is_unsteady() const override { return internal::is_unsteady(velocity_); }
  const VectorProfile* velocity() const override { return &velocity_; }

  /// f = g + e(u) − ē(u)
  void write_rule(const Site& site, LinearRule& rule) const override {
    const auto momentum = [&](const Vector<double>& position) {
      const CellValues& e = site.weights(site.lattice_velocity(velocity_, position));
      return e[site.slot.population] - e[site.reverse().population];
    };
    rule.constant = momentum(site.crossing.position);
    rule.donors.push_back({site.reverse(), 1});
    const double factor = interpolate_no_slip(site, rule.borrowed);
    if (!rule.borrowed.donors.empty())
      rule.borrowed.constant = factor * momentum(site.wall.position) - rule.constant;
  }

 private:
  VectorProfile velocity_;
};

inline const bool velocity_is_known = register_condition<GivenVelocity>("velocity");

}  // namespace advecta::internal::conditions
