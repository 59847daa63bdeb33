#include "simulation/medium_source.hpp"

#include <fmt/format.h>

#include "advecta/error.hpp"
#include "medium/medium_cells.hpp"
#include "medium/weigh_links.hpp"

namespace advecta::internal {

MediumSource::MediumSource(std::shared_ptr<const Plan> plan, int part, Precision precision,
                           ArrayDevice& device)
    : plan_(std::move(plan)),
      part_(part),
      precision_(precision),
      projector_(device, plan_->setup().precision) {
  const PartDomain& own = plan_->domain_of(part);
  const Part& solved = plan_->problem.parts[part];
  if (!own.materials || solved.form.follows_flux()) return;
  const bool seeks_steady_diffusion = plan_->setup().time.until_steady && !solved.form.bounded &&
                                      plan_->scalar_of_part(part)->velocity.is_at_rest();
  MediumCells cells = cells_of_materials(*own.materials, own.grid, solved.scheme,
                                         seeks_steady_diffusion, precision);
  if (own.conducts_in_solid() && solved.carrier == Carrier::flow)
    cells.walls = walls_of_flow(plan_->grid(), own.grid, *solved.scheme.model, solved.periodic);
  cells_ = std::make_shared<MediumCells>(std::move(cells));
}

Medium MediumSource::medium_at(const Velocity& velocity, double time,
                               std::shared_ptr<const SideVelocity> sides) {
  const ScalarCase& scalar = *plan_->scalar_of_part(part_);
  const Part& part = plan_->problem.parts[part_];
  if (scalar.is_still())
    return {std::make_shared<MediumCells>(MediumCells{plan_->domain_of(part_).materials->capacity}),
            0};
  if (part.form.follows_flux())
    return following_medium(side_transport(*plan_->domain, scalar, sides.get()), *part.scheme.model,
                            plan_->units.time, part.form.following_sigma,
                            !part.settles && !part.value_is_at_rest, precision_);
  Medium medium{cells_, plan_->domain_of(part_).least_capacity()};
  if (part.carrier == Carrier::flow) {
    std::ranges::transform(plan_->problem.parts.front().scheme.weights(), medium.at_rest.begin(),
                           [&](double w) { return w * medium.unit; });
    return medium;
  }
  if (is_trivial(plan_->setup(), scalar)) {
    weigh_links(part.scheme, part.grid, part.velocity, precision_, medium);
    return medium;
  }
  if (!sides) sides = std::make_shared<SideVelocity>(projected(velocity, time));
  try {
    weigh_links(part.scheme, *sides, part.grid, 1 / plan_->units.speed(), precision_, medium);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: at t={:g}, {}", scalar.name, time, error.what()));
  }
  return medium;
}

MediumBlend MediumSource::blend_at(const Velocity& velocity, double time) {
  const FrameSeries& series = *velocity.series();
  const auto [first, share] = series.locate(time);
  frames_.erase(frames_.begin(), frames_.lower_bound(first));
  for (const std::size_t frame : {first, first + 1}) {
    if (!frames_.contains(frame))
      frames_[frame] =
          std::make_shared<Medium>(medium_at(velocity, series.times()[frame], nullptr));
  }
  return {{frames_[first], frames_[first + 1]}, share};
}

SideVelocity MediumSource::projected(const Velocity& velocity, double time) {
  const Boundaries& boundaries = plan_->domain_of(part_).boundaries;
  if (!open_sides_)
    open_sides_ = open_sides_of(*plan_->scalar_of_part(part_), plan_->grid(),
                                plan_->parts[part_].advection.openings);
  SideVelocity sides(plan_->grid(), boundaries.periodic(), *open_sides_);
  sample_sides(velocity, time, sides);
  projector_.project(sides);
  return sides;
}

}  // namespace advecta::internal
