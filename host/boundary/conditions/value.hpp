// `{value: c}`: a scalar is held at a value.
#pragma once

#include "boundary/site.hpp"
#include "yaml/entry.hpp"

namespace advecta::internal::conditions {

class Value final : public Condition {
 public:
  Value(const Entry& amount, int /*dimensions*/) : value_(amount.profile().value_or(Profile())) {}

  int priority() const override { return 50; }
  Passage passage() const override { return Passage::either; }
  Action action() const override { return Action::hold; }
  bool is_unsteady() const override { return value_.is_unsteady(); }
  const Profile* level() const override { return &value_; }
  ValueRange pull(const Vector<double>& position, double time) const override {
    return ValueRange::of(value_(position, time));
  }

  /// f = −g + (e + ē) c
  void write_rule(const Site& site, LinearRule& rule) const override {
    const CellValues& e = site.weights(site.carrying_velocity(site.slot, site.crossing.position));
    rule.constant = (e[site.slot.population] + e[site.reverse().population]) *
                    (site.evaluate(value_) - site.background);
    rule.taps.push_back({site.reverse(), -1});
  }

 private:
  Profile value_;
};

inline const bool value_is_known = register_condition<Value>("value", Kind::scalar);

}  // namespace advecta::internal::conditions
