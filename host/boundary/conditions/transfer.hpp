// `{transfer: {rate: h, ambient: c}}`: the inward flux is h (c − the value at the surface).
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "advecta/error.hpp"
#include "boundary/mirror.hpp"
#include "yaml/entry.hpp"

namespace advecta::internal::conditions {

class Transfer final : public ScalarMirror {
 public:
  Transfer(const Entry& amount, int /*dimensions*/) : citation_(amount.citation()) {
    amount.expect_map({"rate", "ambient"});
    rate_ = amount.required("rate").profile().value_or(Profile());
    if (rate_.constant().value_or(0) < 0) amount["rate"].fail("must not be negative");
    ambient_ = amount["ambient"].profile().value_or(Profile());
  }

  int priority() const override { return 30; }
  Passage passage() const override { return Passage::either; }
  bool is_unsteady() const override { return rate_.is_unsteady() || ambient_.is_unsteady(); }
  std::optional<std::vector<Profile>> linear_amounts() const override {
    return rate_.is_unsteady() ? std::nullopt : std::optional(std::vector{ambient_});
  }
  std::vector<Profile> inputs() const override { return {rate_, ambient_}; }
  std::optional<Supply> supply(const Vector<double>& position, double time) const override {
    const double rate = rate_(position, time);
    if (rate < 0) {
      throw InputError(fmt::format("{}: a rate of transfer is negative at ({:g})", citation_,
                                   fmt::join(position, ", ")));
    }
    return Supply{rate * ambient_(position, time), rate};
  }
  ValueRange pull(const Vector<double>& position, double time) const override {
    return ValueRange::of(ambient_(position, time));
  }

 private:
  Profile rate_;
  Profile ambient_;
  std::string citation_;
};

inline const bool transfer_is_known = register_condition<Transfer>("transfer");

}  // namespace advecta::internal::conditions
