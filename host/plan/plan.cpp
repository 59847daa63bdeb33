// From a survey of the domain to the choices, in the order in which they depend on one another.
#include "plan/plan.hpp"

#include <fmt/ranges.h>

#include "advecta/error.hpp"
#include "domain/inlets.hpp"
#include "plan/driven_speed.hpp"
#include "plan/holding.hpp"
#include "plan/lattice_choice.hpp"
#include "plan/method.hpp"
#include "plan/output_times.hpp"
#include "plan/plan_warnings.hpp"
#include "plan/pore_space.hpp"
#include "plan/resolution.hpp"
#include "plan/scalar_form.hpp"
#include "plan/time_step.hpp"
#include "platform/stopwatch.hpp"

namespace advecta::internal {
namespace {

/// An estimate above this says little about the flow, and would refuse schemes that serve it.
constexpr double most_estimated_speed = 0.1;
constexpr std::size_t most_failed_tries = 6;

void append(Warnings& to, const Warnings& more) {
  to.insert(to.end(), more.begin(), more.end());
}

/// The speeds that a run meets can depend on its length, and its length on the step.
CaseSurvey survey_for_its_length(const Domain& domain, const PlanOptions& options) {
  const TimeCase& time = domain.setup().time;
  const auto length_at = [&](double top_speed) {
    const TimeStep step = choose_time_step(domain, {top_speed, 0, options.tries.longest_step});
    return static_cast<double>(step.count) * step.length;
  };
  const double first_speed = !time.step && !time.end ? survey_speeds(domain, 0).top_speed() : 0;
  CaseSurvey survey = survey_speeds(domain, length_at(first_speed));
  survey_boundaries(domain, length_at(survey.top_speed()), *options.device, options.notice, survey);
  return survey;
}

/// Returns the speed of sound that the flow needs.
double choose_flow_start(const CaseSurvey& survey, const EarlierTries& tries, Plan& plan) {
  const Case& setup = plan.setup();
  const InletSurvey& inlets = survey.inlets;
  const std::optional<bool>& wanted = setup.flow.value().divergence_free;
  if (!inlets.imbalance.empty()) plan.warnings.push_back(inlets.imbalance);
  if (wanted == true && !inlets.all_drain) {
    throw InputError(
        "flow.initial.divergence_free: each inlet must lie on a face, and have a path "
        "to a boundary with a given pressure");
  }
  plan.density_spread = survey.density_spread;
  plan.fits_inlets = wanted.value_or(!setup.time.step && inlets.all_drain &&
                                     inlets.jump > 0.01 * inlets.top_speed);
  plan.tries = tries;
  plan.may_shorten_step = (!setup.time.step || setup.time.has_chosen_step) &&
                          inlets.imbalance.empty() && tries.messages.size() < most_failed_tries;
  if (setup.time.step) return 0;
  return least_sound_speed(*plan.domain, survey, plan.fits_inlets);
}

Regime regime_of(const Plan& plan, const CaseSurvey& survey, int part) {
  const Case& setup = plan.setup();
  const TransportCase& transport = setup.part(part);
  const ScalarCase* scalar = setup.scalar_of_part(part);
  const PartDomain& cells = plan.domain_of(part);
  const double to_lattice = 1 / plan.units.speed();
  VelocitySurvey velocities = survey.parts[part].velocities;
  velocities.rescale(to_lattice);
  const double top = velocities.top_speed();
  // A flow that is driven or far from uniform will turn its velocities in any direction.
  if ((scalar == nullptr || scalar->velocity.is_from_flow()) &&
      (survey.driven_speed > 0 || !velocities.is_nearly_uniform())) {
    const double estimate = std::min(top + survey.driven_speed * to_lattice, most_estimated_speed);
    velocities.add_all_directions(std::max(top, estimate), plan.grid().dimensions);
  }
  velocities.rescale(1 / cells.least_capacity());

  Regime regime;
  regime.transport = cells.transport / cells.least_capacity() / plan.units.diffusivity();
  regime.velocities = velocities.extremes();
  regime.uniform = velocities.is_nearly_uniform();
  regime.velocity = regime.uniform ? velocities.mean()
                                   : scaled(regime.velocities.front(),
                                            velocities.rms_speed() / velocities.top_speed());
  regime.cells = plan.grid().whole();
  regime.confined = setup.has_boundaries(transport) || setup.time.until_steady;
  regime.has_solid = setup.geometry || cells.drag;
  regime.steps = setup.time.until_steady ? std::min<Index>(plan.steps, 1000) : plan.steps;
  regime.start = transport.start;
  regime.radius = survey.parts[part].radius;
  regime.is_turbulent = scalar == nullptr && setup.flow->turbulence;
  return regime;
}

void choose_scheme_of(const Plan& plan, int index, Effort effort, PartPlan& part) {
  if (part.regime.model->is_still()) {
    part.regime.on_links = true;
    part.choice = {Scheme::bgk(without_diagonals(plan.grid().dimensions), 0.1),
                   "auto",
                   {},
                   "it stays in its cell"};
    part.choice.scheme.model = part.regime.model;
    return;
  }
  const double speed = part.regime.top_speed();
  if (!(speed < 1 || part.form.follows_flux()) || !std::isnormal(part.regime.transport)) {
    throw InputError(fmt::format(
        "no scheme works at a speed of {:.3g} cells a step and a diffusivity or viscosity of "
        "{:.3g} in lattice units; aim at a speed of 0.1 with a shorter time.step",
        speed, part.regime.transport));
  }
  if (const ScalarCase* scalar = plan.scalar_of_part(index))
    return choose_scalar_scheme(plan, *scalar, part, effort);
  part.choice = choose_scheme(plan.setup().part(index).scheme, part.regime, effort);
}

/// With the lattice's own weights, a scalar that hardly diffuses would swing between its cells.
void keep_slow_scalars_in_place(const Domain& domain, bool by_hand, Stepping& stepping) {
  constexpr double least_diffusivity = 1e-5;
  const double to_lattice = stepping.step.length / std::pow(domain.grid.spacing, 2);
  for (const ScalarCase& scalar : domain.setup().scalars) {
    const PartDomain& own = domain.of(scalar);
    const bool is_slow = !by_hand && !scalar.resumed && scalar.velocity.is_at_rest() &&
                         leaves_weights_open(scalar) &&
                         own.transport / own.least_capacity() * to_lattice < least_diffusivity;
    if (is_slow || scalar.is_still()) stepping.following_sigmas[scalar.index] = 0.5;
  }
}

/// Throws one `InputError` for all parts that cannot run.
void choose_parts(CaseSurvey& survey, const Stepping& stepping, Effort effort, Plan& plan) {
  const Case& setup = plan.setup();
  const std::vector<ValueSurvey> values = survey_values(*plan.domain, plan.duration());
  Warnings refusals;
  for (int index = 0; index < setup.part_count(); ++index) {
    const TransportCase& transport = setup.part(index);
    const ScalarCase* scalar = setup.scalar_of_part(index);
    PartSurvey& found = survey.parts[index];
    PartPlan part{transport.name, transport.scheme_citation, regime_of(plan, survey, index)};
    part.form.following_sigma = stepping.following_sigmas[index];
    part.regime.model = scalar == nullptr || scalar->is_still() ? transport.model
                        : part.form.follows_flux()
                            ? &without_diagonals(plan.grid().dimensions)
                            : &choose_lattice(*plan.domain, *scalar, found, plan.warnings);
    if (found.divergence) part.divergence = found.divergence->relative;
    // After a refusal there may be no flow's scheme to match.
    if (refusals.empty()) part.advection = std::move(found.advection);
    if (scalar != nullptr) part.values = values[scalar - setup.scalars.data()];
    try {
      const Stopwatch watch;
      choose_scheme_of(plan, index, effort, part);
      plan.tuning_seconds += watch.seconds();
    } catch (const InputError& error) {
      refusals.push_back(fmt::format("{}: {}", part.citation, error.what()));
    }
    if (scalar != nullptr && refusals.empty()) part.form = choose_form(plan, *scalar, part);
    plan.parts.push_back(std::move(part));
    if (!refusals.empty()) continue;
    append(plan.warnings, part_warnings(plan, index, found));
    if (scalar != nullptr) refusals = scalar_refusals(plan, *scalar);
  }
  if (!refusals.empty()) throw InputError(fmt::format("{}", fmt::join(refusals, "\n")));
}

}  // namespace

Plan make_plan(Domain domain, const PlanOptions& options) {
  Plan plan{std::make_shared<Domain>(std::move(domain))};
  const Case& setup = plan.setup();
  if (setup.flow && setup.flow->is_held)
    throw InputError(
        "flow.steady: only a whole run can settle a flow first; leave it out to step or compare "
        "the case");
  plan.warnings = domain_warnings(*plan.domain);
  CaseSurvey survey = survey_for_its_length(*plan.domain, options);

  const double sound_speed = setup.flow ? choose_flow_start(survey, options.tries, plan) : 0;
  const TimeStep step =
      choose_time_step(*plan.domain, {survey.top_speed(), sound_speed, options.tries.longest_step});
  Stepping stepping = choose_stepping(*plan.domain, survey, step, options.by_hand);
  keep_slow_scalars_in_place(*plan.domain, options.by_hand, stepping);
  plan.units = {plan.grid().spacing, stepping.step.length, survey.mean_density};
  plan.time_step_reason = stepping.step.reason;
  plan.method = stepping.method;
  plan.method_reason = stepping.reason;
  plan.steps = stepping.step.count;
  if (const auto missed = missed_output(setup.output, plan.units.time))
    plan.warnings.push_back(*missed);
  choose_parts(survey, stepping, options.effort, plan);
  plan.channel_width =
      std::min(survey.channel_width, std::ranges::max(plan.grid().whole()) * plan.grid().spacing);
  plan.starts_disturbed = setup.flow && setup.seeks_only_a_steady_state() && !options.by_hand &&
                          !setup.time.is_plain &&
                          (setup.flow->buoyancy || !is_surely_stable(plan, survey.top_speed()));
  plan.problem = problem_of(plan);

  survey_pore_space(plan);
  append(plan.warnings, forgotten_openings(setup));
  for (int part = 0; part < setup.part_count(); ++part)
    append(plan.warnings, resolution_warnings(plan, part));
  return plan;
}

}  // namespace advecta::internal
