#include "plan/replan.hpp"

#include <fmt/format.h>

#include "advecta/error.hpp"
#include "plan/velocity_survey.hpp"

namespace advecta::internal {
namespace {

/// A velocity that has changed once will change again, so a scheme that is stable in all directions
/// and a little faster spares the later checks.
void make_stable(PartPlan& part, const SchemeRequest& request, const VelocitySurvey& given) {
  const double speed = given.top_speed();
  if (speed <= part.safe_speed && part.safe_speed > 0) return;
  const auto refusal = [&] {
    return InputError(
        fmt::format("{}: the scheme is not stable at this velocity, of {:.3g} cells a step; use "
                    "'scheme: auto' or a shorter time.step",
                    part.name, speed));
  };
  if (!(speed < 1)) throw refusal();

  Conditions wider = part.conditions;
  VelocitySurvey all;
  all.add_all_directions(1.2 * speed, wider.model->dimensions);
  wider.velocities = all.extremes();
  wider.velocity = {given.rms_speed(), 0, 0};
  wider.uniform = false;
  Choice choice = part.choice;
  choice.stability = check_stability(choice.scheme, wider.velocities);
  if (!choice.stability.stable()) {
    if (check_stability(choice.scheme, given.extremes()).stable()) return;
    if (request.preset == Preset::automatic)
      choice = choose_scheme(request, wider, Effort::proportionate);
    if (!choice.stability.stable()) throw refusal();
  }
  part.choice = choice;
  part.safe_speed = 1.2 * speed;
}

}  // namespace

void replan_velocity(Plan& plan, int scalar, const VectorProfile& velocity) {
  ScalarCase& changed = plan.setup.scalars[scalar];
  if (changed.carrier == Carrier::flow) {
    throw InputError(changed.name + ": the flow carries it, so its velocity cannot be set");
  }
  const double to_lattice = 1 / plan.units.speed();
  const std::optional<Vector<double>> uniform = constant_of(velocity);
  VelocitySurvey survey;
  if (uniform) {
    survey.add(scaled(*uniform, to_lattice));
  } else {
    survey.add(sample(velocity, plan.setup.grid, 0, to_lattice, Precision::float32),
               plan.setup.grid);
  }
  const int number = plan.part_of_scalar(scalar);
  make_stable(plan.parts[number], changed.scheme, survey);

  Part& part = plan.problem.parts[number];
  changed.velocity = velocity;
  changed.carrier = part.carrier = uniform ? Carrier::uniform : Carrier::field;
  part.velocity = scaled(uniform.value_or(Vector<double>{}), to_lattice);
  part.scheme = plan.parts[number].choice.scheme;
}

}  // namespace advecta::internal
