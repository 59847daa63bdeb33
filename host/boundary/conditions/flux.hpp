// `{flux: j}`: a given amount of a scalar enters through each unit of area.
#pragma once

#include <utility>

#include "boundary/mirror.hpp"
#include "yaml/entry.hpp"

namespace advecta::internal::conditions {

class Flux final : public ScalarMirror {
 public:
  Flux(const Entry& amount, int /*dimensions*/)
      : flux_(amount.reactive_profile().value_or(Profile())) {
    if (flux_.names_a_scalar()) reaction_ = std::exchange(flux_, Profile()).formula();
  }

  int priority() const override { return 20; }
  Passage passage() const override { return Passage::either; }
  bool is_unsteady() const override { return flux_.is_unsteady(); }
  const Expression* reaction() const override { return reaction_ ? &*reaction_ : nullptr; }
  std::optional<std::vector<Profile>> linear_amounts() const override { return std::vector{flux_}; }
  std::optional<Supply> supply(const Vector<double>& position, double time) const override {
    return Supply{flux_(position, time), 0};
  }
  ValueRange pull(const Vector<double>& position, double time) const override {
    return ValueRange::pushed_by(flux_(position, time));
  }

 private:
  Profile flux_;
  std::optional<Expression> reaction_;
};

inline const bool flux_is_known = register_condition<Flux>("flux");

}  // namespace advecta::internal::conditions
