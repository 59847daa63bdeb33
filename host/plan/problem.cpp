// From a plan in the user's units to what a back end solves.
#include "plan/plan.hpp"

namespace advecta::internal {

Part Plan::solver_part(int index) const {
  Part part{parts[index].choice.scheme, setup.part(index).boundaries.periodic()};
  if (const ScalarCase* scalar = scalar_of_part(index)) {
    part.form = parts[index].form;
    part.carrier = scalar->velocity.carrier();
    part.velocity =
        scaled(scalar->velocity.uniform().value_or(Vector<double>{}), 1 / units.speed());
    part.has_source_field = scalar->has_source_field();
    if (!part.has_source_field) part.source = scalar->source.constant().value_or(0) * units.time;
    if (!scalar->reacts())
      part.decay = scalar->decay * units.time;  // or it is one of the reactions
    part.materials = scalar->materials;
    part.seeks_steady_diffusion =
        setup.time.until_steady && !part.form.bounded && scalar->velocity.is_at_rest();
  } else if (const std::optional<FlowCase>& flow = setup.flow) {
    const double to_lattice = 1 / units.acceleration();
    part.force = scaled(flow->force, to_lattice);
    part.has_force_field = flow->varying_force.has_value();
    if (const std::optional<BuoyancyCase>& buoyancy = flow->buoyancy) {
      const int pusher = part_of_scalar(buoyancy->scalar);
      part.buoyancy = {pusher, scaled(buoyancy->acceleration, to_lattice),
                       buoyancy->reference - parts[pusher].form.background};
    }
  }
  if (part.is_flow() || part.carrier == Carrier::flow)
    part.turbulence = setup.flow.value().turbulence;
  return part;
}

Problem Plan::problem() const {
  Problem problem{setup.grid, setup.precision, {}};
  for (int index = 0; index < std::ssize(parts); ++index)
    problem.parts.push_back(solver_part(index));
  return problem;
}

}  // namespace advecta::internal
