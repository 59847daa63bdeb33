#include "plan/holding.hpp"

#include <fmt/format.h>

#include "advecta/error.hpp"
#include "core/policy.hpp"
#include "core/threshold.hpp"
#include "plan/method.hpp"

namespace advecta::internal {
namespace {

/// Empty if the fluxes of the flow's sides can carry the scalar.
std::string obstacle_to_holding(const FlowCase& flow, const ScalarCase& scalar) {
  if (!scalar.velocity.is_from_flow()) return {};
  if (scalar.boundaries.periodic() != flow.boundaries.periodic())
    return "it is not periodic along the same axes as the flow";
  const auto is_closed = [](const Condition& c) { return c.passage() == Passage::closed; };
  if (flow.boundaries.any_on(solid_surface, &Condition::velocity) &&
      scalar.boundaries.any_on(solid_surface, is_closed))
    return "the solid gives the flow a velocity; give the scalar 'solid: {flux: 0}'";
  return {};
}

bool may_hold_unasked(const Case& setup) {
  const std::optional<FlowCase>& flow = setup.flow;
  if (!flow || setup.scalars.empty() || setup.time.is_plain || setup.time.resumed) return false;
  return flow->has_steady_inputs() && !flow->turbulence && !flow->model->has(Parameter::c1) &&
         std::ranges::all_of(setup.scalars, [&](const ScalarCase& scalar) {
           return leaves_weights_open(scalar) && obstacle_to_holding(*flow, scalar).empty();
         });
}

}  // namespace

bool holds_flow_from_start(const Case& setup) {
  if (!setup.flow || !setup.flow->is_held)
    return may_hold_unasked(setup) && setup.seeks_only_a_steady_state();
  if (setup.scalars.empty())
    throw InputError(
        "flow.steady: there is no scalar for the flow to carry; for a flow alone, use "
        "time.until_steady");
  for (const ScalarCase& scalar : setup.scalars) {
    if (const std::string obstacle = obstacle_to_holding(*setup.flow, scalar); !obstacle.empty())
      throw InputError(fmt::format("flow.steady: a held flow cannot carry {}, because {}",
                                   scalar.name, obstacle));
  }
  return true;
}

bool may_hold_flow_later(const Plan& plan) {
  const Case& setup = plan.setup();
  const bool was_awaited = setup.time.resumed && setup.flow && setup.flow->may_be_held;
  if (!was_awaited && (!may_hold_unasked(setup) || setup.time.step)) return false;
  if (!setup.time.end || setup.time.until_steady || setup.output.every > 0 ||
      setup.output.averages_from)
    return false;
  const double speed = plan.parts.front().regime.top_speed() * plan.units.speed();
  return was_awaited || std::ranges::any_of(setup.scalars, [&](const ScalarCase& scalar) {
           return scalar.velocity.is_from_flow() && setup.has_boundaries(scalar) &&
                  (scalar.material_request || reaches(cell_peclet(*plan.domain, scalar, speed),
                                                      policy::following_cell_peclet));
         });
}

bool is_surely_stable(const Plan& plan, double top_speed) {
  return top_speed * plan.channel_width < policy::stable_reynolds * plan.domain_of(0).transport;
}

Domain going_on(Domain domain, double step) {
  Case setup = domain.setup();
  setup.time.step = step;
  setup.time.has_running_clock = true;
  setup.time.resumed.reset();
  for (ScalarCase& scalar : setup.scalars) {
    scalar.scheme = {Preset::automatic};
    scalar.resumed.reset();
  }
  domain.given = std::make_shared<Case>(std::move(setup));
  return domain;
}

Domain without_scalars(Domain domain, const TimeCase& time) {
  Case setup = domain.setup();
  setup.scalars.clear();
  setup.flow.value().is_held = false;
  setup.time = {.steps = time.until_steady ? time.steps : std::nullopt,
                .until_steady = time.until_steady.value_or(policy::held_flow_tolerance),
                .step = time.step,
                .citation = time.citation};
  setup.time.is_plain = time.is_plain;
  setup.output = {.probes = setup.output.probes, .planes = setup.output.planes};
  setup.has_more_cells = std::ranges::any_of(domain.parts, &PartDomain::conducts_in_solid);
  domain.given = std::make_shared<Case>(std::move(setup));
  domain.parts.resize(1);
  return domain;
}

Domain without_flow(Domain domain, const Velocity& held) {
  Case setup = domain.setup();
  setup.held_flow = std::exchange(setup.flow, std::nullopt);
  for (ScalarCase& scalar : setup.scalars) {
    --scalar.index;
    if (scalar.velocity.is_from_flow()) scalar.velocity = held;
  }
  domain.given = std::make_shared<Case>(std::move(setup));
  domain.parts.erase(domain.parts.begin());
  return domain;
}

}  // namespace advecta::internal
