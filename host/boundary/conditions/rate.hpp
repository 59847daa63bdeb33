// `{rate: q}`: a volume of fluid enters in each unit of time, with a developed profile.
#pragma once

#include "boundary/conditions/velocity.hpp"

namespace advecta::internal::conditions {

/// It stands still until the plan has fitted it to its opening.
class Rate final : public GivenVelocity {
 public:
  Rate(const Entry& amount, int /*dimensions*/)
      : GivenVelocity(VectorProfile()), rate_(amount.profile().value_or(Profile())) {
    if (rate_.varies_in_space())
      amount.fail("it is the rate through the whole opening, and may depend on t alone");
  }

  bool is_unsteady() const override { return rate_.is_unsteady(); }
  Fitter fitter() const override {
    return [rate = rate_](const Vector<Profile::Lookup>& unit) {
      return std::make_shared<GivenVelocity>(
          VectorProfile{rate.times(unit[0]), rate.times(unit[1]), rate.times(unit[2])});
    };
  }

 private:
  Profile rate_;
};

inline const bool rate_is_known = register_condition<Rate>("rate");

}  // namespace advecta::internal::conditions
