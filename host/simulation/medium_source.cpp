#include "simulation/medium_source.hpp"

#include <fmt/format.h>

#include "advecta/error.hpp"
#include "expression/split.hpp"
#include "linear/host_arrays.hpp"
#include "medium/medium_cells.hpp"

namespace advecta::internal {

MediumSource::MediumSource(std::shared_ptr<const Plan> plan, int part, Precision precision,
                           ArrayDevice& device)
    : plan_(std::move(plan)),
      part_(part),
      precision_(precision),
      device_(device),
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
  if (!sides) {
    const auto sampled = std::make_shared<SideVelocity>(sides_at_rest());
    sample_sides(velocity, time, *sampled);
    projector_.project(*sampled);
    sides = sampled;
  }
  medium = blank_medium();
  LinkWeigher weigher = weigher_on(host_arrays(), medium);
  weigh(weigher, sides->view(), time, span_of(medium.links).values);
  return medium;
}

/// No frame of a series has a divergence, so no blend of their links has one.
void MediumSource::follow(const Velocity& velocity, double time, Solver& solver) {
  if (!blank_) blank_ = blank_medium();
  const AnySpan links = solver.start_medium(part_, *blank_);
  if (const FrameSeries* series = velocity.series()) {
    const auto load = [&](double when) {
      upload(device_, links.values, medium_at(velocity, when, nullptr).links);
    };
    return frames_.fill(device_, *series, time, load, [&] { return links; });
  }
  if (!sides_) {
    sides_ = std::make_unique<DeviceSides>(device_, sides_at_rest());
    weigher_ = std::make_unique<LinkWeigher>(weigher_on(device_, *blank_));
    for (int axis = 0; axis < 3; ++axis) {
      const Formulas formula{.results = {velocity.profile()[axis].expression().value()},
                             .has_clocks = false,
                             .has_places = false};
      formulas_[axis] = code_.copy_of(device_, split(formula).code);
    }
  }
  sides_->change(SampleSides{sides_->view(), formulas_, time});
  projector_.project(*sides_);
  weigh(*weigher_, sides_->view(), time, links.values);
}

Medium MediumSource::blank_medium() const {
  const Part& part = plan_->problem.parts[part_];
  Medium medium{cells_, plan_->domain_of(part_).least_capacity()};
  lay_out_links(part.scheme, part.grid, precision_, medium);
  return medium;
}

SideVelocity MediumSource::sides_at_rest() {
  if (!open_sides_)
    open_sides_ = open_sides_of(*plan_->scalar_of_part(part_), plan_->grid(),
                                plan_->parts[part_].advection.openings);
  return {plan_->grid(), plan_->domain_of(part_).boundaries.periodic(), *open_sides_};
}

LinkWeigher MediumSource::weigher_on(ArrayDevice& device, const Medium& medium) const {
  const Part& part = plan_->problem.parts[part_];
  return {device, part.scheme, plan_->grid(), part.grid, 1 / plan_->units.speed(), medium};
}

void MediumSource::weigh(LinkWeigher& weigher, const SideView& sides, double time,
                         AnyArray links) const {
  try {
    weigher.weigh(sides, links);
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("{}: at t={:g}, {}", plan_->scalar_of_part(part_)->name, time, error.what()));
  }
}

}  // namespace advecta::internal
