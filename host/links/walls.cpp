#include "links/walls.hpp"

#include "core/threshold.hpp"
#include "core/vectors.hpp"

namespace advecta::internal {
namespace {

template <class T, class Find>
T recall(std::map<Slot, T>& known, const Slot& slot, bool is_unsteady, Find find) {
  if (!is_unsteady) return find();
  const auto found = known.find(slot);
  return found != known.end() ? found->second : known[slot] = find();
}

}  // namespace

Walls::Walls(const Plan& plan, int part, const Crossings& crossings)
    : boundaries_(plan.domain_of(part).boundaries),
      model_(*plan.parts[part].regime.model),
      crossings_(crossings),
      time_step_(plan.units.time),
      damps_suction_(
          plan.parts[part].is_flow() && !reaches(plan.parts[part].regime.transport, 0.03) &&
          boundaries_.any_condition(&Condition::velocity) && !plan.setup().follows_release_1) {}

/// Where a given velocity takes fluid out, bounce-back amplifies a pattern that alternates from
/// step to step. A wall that lies a little further away damps it.
Wall Walls::at(const Slot& slot, const Crossing& crossing, bool is_unsteady) {
  const bool is_solid = crossing.surface == solid_surface;
  if (!is_solid && !(damps_suction_ && crossing.condition->velocity() != nullptr))
    return {crossing.position};
  return recall(walls_, slot, is_unsteady, [&] {
    if (!is_solid) return Wall{crossing.position, ever_sucks(slot, crossing) ? 2.0 / 3 : 0.5};
    // A cell's rest population can lend to one surface only, or their fluxes would mix.
    return damps_suction_ && any_sucks(slot.cell) ? Wall{crossing.position}
                                                  : crossings_.wall_of(slot, crossing);
  });
}

double Walls::true_area(const Slot& slot, const Crossing& crossing, bool is_unsteady) {
  if (crossing.surface < solid_surface) return 1;
  return recall(areas_, slot, is_unsteady, [&] { return crossings_.true_area(slot, crossing); });
}

bool Walls::any_sucks(Index cell) {
  if (last_cell_.first == cell) return last_cell_.second;
  last_cell_ = {cell, false};
  for (int i = 1; i < model_.size && !last_cell_.second; ++i) {
    const std::optional<Crossing> crossing = crossings_.find({cell, i});
    last_cell_.second = crossing && crossing->surface != solid_surface &&
                        crossing->condition->velocity() != nullptr &&
                        ever_sucks({cell, i}, *crossing);
  }
  return last_cell_.second;
}

/// The times do not depend on the length of the run, so a restart decides alike.
bool Walls::ever_sucks(const Slot& slot, const Crossing& crossing) const {
  Vector<double> inward = boundaries_.normal_of(crossing.surface);
  if (dot(inward, moved({}, model_.velocities[slot.population])) < 0) inward = scaled(inward, -1);

  const VectorProfile& given = *crossing.condition->velocity();
  for (int sample = 0; sample < (is_unsteady(given) ? 90 : 1); ++sample) {
    Vector<double> velocity{};
    for (int a = 0; a < 3; ++a)
      velocity[a] =
          given[a].if_finite(crossing.position, time_step_ * std::pow(1.2, sample)).value_or(0);
    if (dot(velocity, inward) < -1e-3 * length_of(velocity)) return true;
  }
  return false;
}

}  // namespace advecta::internal
