#include "plan/replan.hpp"

#include <fmt/format.h>

#include "advecta/error.hpp"
#include "plan/scalar_form.hpp"
#include "plan/velocity_survey.hpp"

namespace advecta::internal {
namespace {

/// A velocity that has changed once will change again, so a scheme that is stable in all directions
/// and a little faster spares the later checks.
void make_stable(const Plan& plan, const ScalarCase& scalar, const VelocitySurvey& given,
                 PartPlan& part) {
  const double speed = given.top_speed();
  const bool may_choose = scalar.scheme.preset == Preset::automatic;
  const bool fits_form = !may_choose || !part.advection.is_free ||
                         is_trivial(plan.setup(), scalar) || part.regime.on_links;
  if (speed <= part.safe_speed && part.safe_speed > 0 && fits_form) return;
  const auto refusal = [&] {
    return InputError(
        fmt::format("{}: the scheme is not stable at this velocity, of {:.3g} cells a step; use "
                    "'scheme: auto' or a shorter time.step",
                    part.name, speed));
  };
  if (!(speed < 1)) throw refusal();

  PartPlan wider = part;
  VelocitySurvey all;
  all.add_all_directions(1.2 * speed, part.regime.model->dimensions);
  wider.regime.velocities = all.extremes();
  wider.regime.velocity = {given.rms_speed(), 0, 0};
  wider.regime.uniform = false;
  Stability& stability = wider.choice.stability;
  stability = check_stability(part.choice.scheme, wider.regime.velocities);
  const bool has_room =
      !may_choose || !part.regime.on_links || suits_links(part.choice.scheme, wider.regime);
  if (!stability.stable() || !fits_form || !has_room) {
    if (fits_form && has_room && check_stability(part.choice.scheme, given.extremes()).stable())
      return;
    if (may_choose) choose_scalar_scheme(plan, scalar, wider, Effort::proportionate);
    if (!stability.stable()) throw refusal();
  }
  part = wider;
  part.safe_speed = 1.2 * speed;
}

}  // namespace

Plan with_velocity(Plan plan, int scalar, const Velocity& velocity, ArrayDevice& device) {
  Case setup = plan.setup();
  if (setup.scalars[scalar].velocity.is_from_flow())
    throw InputError(setup.scalars[scalar].name +
                     ": the flow carries it, so its velocity cannot be set");
  if (setup.scalars[scalar].is_still())
    throw InputError(
        setup.scalars[scalar].name +
        ": with a diffusivity of 0 it stays in its cell, so its velocity cannot be set");
  setup.scalars[scalar].velocity = velocity;
  Domain domain = *plan.domain;
  domain.given = std::make_shared<Case>(std::move(setup));
  plan.domain = std::make_shared<Domain>(std::move(domain));
  const ScalarCase& changed = plan.setup().scalars[scalar];
  VelocitySurvey survey;
  if (const std::optional<Vector<double>> uniform = velocity.uniform()) {
    survey.add(*uniform);
  } else {
    survey.add(velocity.at_centres(plan.grid(), 0, 1, Precision::float32), plan.grid());
  }

  const int number = changed.index;
  PartPlan planned = plan.parts[number];
  planned.advection = advection_of(*plan.domain, changed, survey, 0, device, {});
  const double to_lattice = 1 / plan.units.speed() / plan.domain->of(changed).least_capacity();
  survey.rescale(to_lattice);
  make_stable(plan, changed, survey, planned);
  planned.regime.velocities = survey.extremes();
  planned.form = choose_form(plan, changed, planned);
  if (changed.material_request && !planned.why_plain.empty())
    throw InputError(changed.name + ": its materials cannot take this velocity, because " +
                     planned.why_plain);

  for (const std::string& warning : form_warnings(changed, planned)) {
    // A library may be given a velocity at every step.
    if (plan.warnings.size() < 100 && std::ranges::count(plan.warnings, warning) == 0)
      plan.warnings.push_back(warning);
  }
  plan.parts[number] = std::move(planned);
  plan.problem = problem_of(plan);
  return plan;
}

}  // namespace advecta::internal
