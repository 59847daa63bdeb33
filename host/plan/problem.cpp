// From a plan in the user's units to what a back end solves.
#include "plan/plan.hpp"

#include "plan/method.hpp"

namespace advecta::internal {
namespace {

Part part_of(const Plan& plan, int index) {
  const Case& setup = plan.setup();
  const Units& units = plan.units;
  const PartDomain& cells = plan.domain_of(index);
  Part part{plan.parts[index].choice.scheme, cells.grid, cells.boundaries.periodic()};
  part.settles = takes_rounds(plan.method) && (!setup.flow || index == 0);
  if (const ScalarCase* scalar = setup.scalar_of_part(index)) {
    part.form = plan.parts[index].form;
    part.carrier = scalar->velocity.carrier();
    part.velocity =
        scaled(scalar->velocity.uniform().value_or(Vector<double>{}), 1 / units.speed());
    part.has_source_field = scalar->has_source_field();
    if (!part.has_source_field) part.source = scalar->source.constant().value_or(0) * units.time;
    if (!scalar->reacts())
      part.decay = scalar->decay * units.time;  // or it is one of the reactions
    part.has_cell_rates = cells.materials != nullptr || part.form.follows_flux();
    part.has_live_rates = scalar->has_live_diffusivity();
    part.value_is_at_rest = setup.seeks_only_a_steady_state() &&
                            std::ranges::all_of(plan.parts, [](const PartPlan& other) {
                              return other.form.follows_flux();
                            });
  } else if (const std::optional<FlowCase>& flow = setup.flow) {
    const double to_lattice = 1 / units.acceleration();
    part.force = scaled(flow->force, to_lattice);
    part.drag = cells.drag;
    part.has_force_field = flow->varying_force.has_value();
    part.is_incompressible = flow->was_incompressible.value_or(setup.seeks_only_a_steady_state() &&
                                                               !part.scheme.by_cumulants &&
                                                               !flow->model->has(Parameter::c1));
    if (const std::optional<BuoyancyCase>& buoyancy = flow->buoyancy) {
      const int pusher = setup.scalars[buoyancy->scalar].index;
      part.buoyancy = {pusher, scaled(buoyancy->acceleration, to_lattice),
                       buoyancy->reference - plan.parts[pusher].form.background};
    }
  }
  if (part.is_flow() || part.carrier == Carrier::flow)
    part.turbulence = setup.flow.value().turbulence;
  return part;
}

}  // namespace

Problem problem_of(const Plan& plan) {
  Problem problem{plan.grid(), precision_for(plan.setup(), plan.method), {}};
  for (int index = 0; index < std::ssize(plan.parts); ++index)
    problem.parts.push_back(part_of(plan, index));
  return problem;
}

}  // namespace advecta::internal
