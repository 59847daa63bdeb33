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

  const Advection& advection = plan_.parts[part_].advection;
  if (!passages_) {
    passages_ = std::make_unique<Passages>(setup.grid, scalar.boundaries, advection.openings);
    projector_ = std::make_unique<Projector>(*passages_, setup.precision);
  }
  std::optional<SideVelocity> fresh;
  if (!advection.sides) fresh = projected(velocity, time);
  try {
    return weigh_links(part.scheme, *passages_, fresh ? *fresh : *advection.sides,
                       scale / plan_.units.speed(), precision_);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: at t={:g}, {}", scalar.name, time, error.what()));
  }
}

/// The projection is linear, so each frame of a series needs it only once.
SideVelocity StoredVelocity::projected(const Velocity& velocity, double time) {
  const auto project_at = [&](double moment) {
    SideVelocity sides = velocity.on_sides(*passages_, moment);
    projector_->project(sides);
    return sides;
  };
  const FrameSeries* series = velocity.series();
  if (series == nullptr) return project_at(time);
  const auto [first, weight] = series->locate(time);
  frames_.erase(frames_.begin(), frames_.lower_bound(first));
  for (const std::size_t frame : {first, first + 1}) {
    if (!frames_.contains(frame)) frames_.emplace(frame, project_at(series->times()[frame]));
  }
  SideVelocity sides = frames_.at(first);
  for (int axis = 0; axis < 3; ++axis) {
    std::ranges::transform(sides.on[axis], frames_.at(first + 1).on[axis], sides.on[axis].begin(),
                           [w = weight](double a, double b) { return a + w * (b - a); });
  }
  return sides;
}

}  // namespace advecta::internal
