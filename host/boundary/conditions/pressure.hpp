// `{pressure: p}`: a flow passes freely at a given pressure.
#pragma once

#include "boundary/site.hpp"
#include "yaml/entry.hpp"

namespace advecta::internal::conditions {

class Pressure final : public FlowCondition {
 public:
  Pressure(const Entry& amount, int /*dimensions*/)
      : pressure_(amount.profile().value_or(Profile())) {}

  int priority() const override { return 30; }
  Passage passage() const override { return Passage::open; }
  bool is_unsteady() const override { return pressure_.is_unsteady(); }
  const Profile* level() const override { return &pressure_; }

  /// f is what the cell inside the surface sends on, with its density mirrored about the given one.
  void write_rule(const Site& site, LinearRule& rule) const override {
    const double speed = site.units.speed();
    const double sound_square = site.scheme.sound_speed_square() * (speed * speed);
    Crossings::Inside inside = site.crossings.inside_of_slant(site.slot, site.crossing);
    Slot source = site.slot;
    if (inside.cells.empty()) {
      source = site.crossings.copy_source(site.slot, site.crossing);
      inside = {{{source.cell, 1}}, 1};
    }
    const double weight = (1 + inside.reach) * site.weights({})[site.slot.population];
    rule.constant = weight * (site.evaluate(pressure_) / (site.units.density * sound_square));
    for (const auto& [cell, share] : inside.cells) {
      for (int i = 0; i < site.scheme.model->size; ++i)
        rule.donors.push_back({{cell, i}, share * ((i == source.population ? 1 : 0) - weight)});
    }
  }

 private:
  Profile pressure_;
};

inline const bool pressure_is_known = register_condition<Pressure>("pressure");

}  // namespace advecta::internal::conditions
