#include "simulation/stored_velocity.hpp"

#include <fmt/format.h>

#include "advecta/error.hpp"
#include "velocity/weigh_links.hpp"

namespace advecta::internal {

/// Divided by its least capacity, the equation has the weights of a faster stream.
LinkWeights StoredVelocity::weights_at(const Velocity& velocity, double time) {
  const double capacity = plan_.setup.part(part_).least_capacity();
  LinkWeights weights = for_unit_capacity(velocity, time, 1 / capacity);
  weights.scale(capacity);
  return weights;
}

LinkWeights StoredVelocity::for_unit_capacity(const Velocity& velocity, double time, double scale) {
  const Case& setup = plan_.setup;
  const ScalarCase& scalar = *plan_.scalar_of_part(part_);
  const Part part = plan_.solver_part(part_);
  if (is_trivial(setup, scalar))
    return weigh_links(part.scheme, setup.grid, scaled(part.velocity, scale), precision_);

  const Carriage& carriage = plan_.parts[part_].carriage;
  if (!passages_) {
    passages_ = std::make_unique<Passages>(setup.grid, scalar.boundaries, carriage.openings);
    projector_ = std::make_unique<Projector>(*passages_, setup.precision);
  }
  std::optional<SideVelocity> fresh;
  if (!carriage.sides) projector_->project(fresh.emplace(velocity.on_sides(*passages_, time)));
  try {
    return weigh_links(part.scheme, *passages_, fresh ? *fresh : *carriage.sides,
                       scale / plan_.units.speed(), precision_);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: at t={:g}, {}", scalar.name, time, error.what()));
  }
}

}  // namespace advecta::internal
