// `{value: c}`: a scalar is held at a value.
#pragma once

#include "boundary/curved_walls.hpp"
#include "yaml/entry.hpp"

namespace advecta::internal::conditions {

class Value final : public ScalarCondition {
 public:
  Value(const Entry& amount, int /*dimensions*/) : value_(amount.profile().value_or(Profile())) {}

  int priority() const override { return 50; }
  Passage passage() const override { return Passage::either; }
  Action action() const override { return Action::hold; }
  bool follows_curves() const override { return true; }
  bool is_unsteady() const override { return value_.is_unsteady(); }
  const Profile* level() const override { return &value_; }
  ValueRange pull(const Vector<double>& position, double time) const override {
    return ValueRange::of(value_(position, time));
  }

  /// f = −g + (e + ē) c, if the wall lies halfway. Otherwise `HeldWall` has the rule.
  void write_rule(const Site& site, LinearRule& rule) const override {
    const CellValues& e = site.weights(site.carrying_velocity(site.slot, site.crossing.position));
    const double in = e[site.slot.population];
    const double out = e[site.reverse().population];
    const auto [direct, remote] = interpolate_held_value(site, false);
    rule.constant = ((1 + remote) * (in + out) - 2 * (1 - direct) * out) *
                    (site.evaluate(value_) - site.background);
    rule.donors.push_back({site.reverse(), 1 - 2 * direct});
    if (remote != 0)
      rule.donors.insert(rule.donors.end(),
                         {{site.away(), -remote}, {site.wall.behind.value(), -remote}});
  }

 private:
  Profile value_;
};

inline const bool value_is_known = register_condition<Value>("value");

}  // namespace advecta::internal::conditions
