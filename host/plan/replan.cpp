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
  const bool fits_form = !may_choose || !part.advection.is_free || is_trivial(plan.setup, scalar) ||
                         part.regime.on_links;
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

void replan_velocity(Plan& plan, int scalar, const Velocity& velocity) {
  ScalarCase changed = plan.setup.scalars[scalar];
  if (changed.velocity.is_from_flow()) {
    throw InputError(changed.name + ": the flow carries it, so its velocity cannot be set");
  }
  changed.velocity = velocity;
  VelocitySurvey survey;
  if (const std::optional<Vector<double>> uniform = velocity.uniform()) {
    survey.add(*uniform);
  } else {
    survey.add(velocity.at_centres(plan.setup.grid, 0, 1, Precision::float32), plan.setup.grid);
  }

  const int number = plan.part_of_scalar(scalar);
  PartPlan planned = plan.parts[number];
  planned.advection = advection_of(plan.setup, changed, survey, 0, {});
  const double to_lattice = 1 / plan.units.speed() / changed.least_capacity();
  survey.rescale(to_lattice);
  make_stable(plan, changed, survey, planned);
  planned.regime.velocities = survey.extremes();
  planned.form = choose_form(plan, changed, planned);
  if (changed.materials && !planned.why_plain.empty())
    throw InputError(changed.name + ": its materials cannot take this velocity, because " +
                     planned.why_plain);
  planned.form.reach = planned.form.reach + plan.parts[number].form.reach;

  for (const std::string& warning : form_warnings(changed, planned)) {
    // A library may be given a velocity at every step.
    if (plan.warnings.size() < 100 && std::ranges::count(plan.warnings, warning) == 0)
      plan.warnings.push_back(warning);
  }
  plan.parts[number] = std::move(planned);
  plan.setup.scalars[scalar] = std::move(changed);
}

}  // namespace advecta::internal
