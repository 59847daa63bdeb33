// `{backflow: c}`: an outflow at which any fluid that comes back in has the value c.
#pragma once

#include "boundary/conditions/outflow.hpp"
#include "yaml/entry.hpp"

namespace advecta::internal::conditions {

/// The plan refuses it in the plain form.
class Backflow final : public Outflow {
 public:
  Backflow(const Entry& amount, int /*dimensions*/)
      : value_(amount.profile().value_or(Profile())) {}

  Action action() const override { return Action::refill; }
  bool is_unsteady() const override { return value_.is_unsteady(); }
  const Profile* returning() const override { return &value_; }
  std::optional<std::vector<Profile>> linear_amounts() const override {
    return std::vector{value_};
  }
  ValueRange pull(const Vector<double>& position, double time) const override {
    return ValueRange::of(value_(position, time));
  }

 private:
  Profile value_;
};

inline const bool backflow_is_known = register_condition<Backflow>("backflow");

}  // namespace advecta::internal::conditions
