#include "run/beginning.hpp"

#include "case/write_case.hpp"
#include "core/policy.hpp"
#include "diagnostics/averages.hpp"
#include "plan/holding.hpp"

namespace advecta::internal {

Simulation set_up(Plan plan, const Backend& backend, const Beginning& beginning,
                  StopRequest* stop) {
  if (Handover* handover = beginning.handover)
    return {std::move(plan), backend, std::move(handover->values), handover->state.step};
  const Abandonable nothing_is_written(stop);
  abandon_if_asked();
  const Restart* restart = beginning.restart;
  if (restart == nullptr || !restart->has_arrays()) return {std::move(plan), backend};
  return {std::move(plan), backend, restart->checkpoint(), restart->state().step};
}

std::optional<SteadyWatch> steady_watch(Simulation& simulation, const Beginning& beginning) {
  const Plan& plan = simulation.plan();
  const bool awaits_flow = may_hold_flow_later(plan);
  const std::optional<double> tolerance =
      awaits_flow ? policy::held_flow_tolerance : plan.setup().time.until_steady;
  if (!tolerance) return std::nullopt;
  const int parts = awaits_flow ? 1 : plan.setup().part_count();
  const Restart* restart = beginning.restart;
  if (restart == nullptr || !restart->state().steady ||
      restart->state().awaits_steady_flow != awaits_flow)
    return SteadyWatch(simulation, *tolerance, parts);

  // Rounds leave no fields to compare with.
  auto array = static_cast<int>(simulation.state_arrays().size()) +
               Averages::array_count(plan, simulation.step());
  const Index stored = std::ssize(restart->checkpoint().header().values_per_cell) - array -
                       (beginning.flow != nullptr ? std::ssize(beginning.flow->arrays()) : 0);
  std::vector<Field> fields;
  for (int part = 0; part < parts && stored > 0; ++part)
    fields.push_back(
        restart->checkpoint().read_field(array++, plan.grid(), plan.parts[part].is_flow() ? 3 : 1));
  return SteadyWatch(simulation, *tolerance, parts, *restart->state().steady, fields);
}

std::string written_case(const Plan& plan, const Beginning& beginning) {
  return resolved_yaml(plan.setup(), plan.problem.parts,
                       {plan.units.time, plan.steps, plan.fits_inlets, plan.method,
                        beginning.flow != nullptr || may_hold_flow_later(plan)});
}

RunState first_state(const Plan& plan, const Beginning& beginning) {
  RunState state;
  if (beginning.handover != nullptr) {
    state = beginning.handover->state;
    const auto drop_flow = [](auto&... lists) {
      (lists.erase(lists.begin(), lists.begin() + (lists.empty() ? 0 : 1)), ...);
    };
    drop_flow(state.records, state.history.last, state.history.given, state.history.seen,
              state.imbalances, state.mixing, state.earlier.older, state.earlier.newer);
  } else if (beginning.restart != nullptr) {
    state = beginning.restart->state();
  } else {
    Checksums known;
    state = {0, fingerprint_of(plan.setup(), known),
             fingerprint(written_case(plan, beginning), {}, known), plan.units.time};
    if (const auto data = state.given_case.find(indirect_data_key); data != state.given_case.end())
      state.written_case.insert(*data);
    state.follows_release_1 = plan.setup().follows_release_1;
    state.reads_files_literally = plan.setup().reads_files_literally;
    state.follows_release_2 = plan.setup().follows_release_2;
    state.may_shorten_step = plan.may_shorten_step;
    state.earlier_tries = plan.tries.messages;
    state.fits_inlets = plan.fits_inlets;
    state.is_incompressible = plan.problem.parts.front().is_incompressible;
    if (const HeldFlow* flow = beginning.flow)
      state.work = {flow->results()["flow"]["steps"], flow->results()["sweeps"]};
  }
  if (beginning.restart == nullptr || beginning.handover != nullptr) {
    state.schemes.clear();
    for (const Part& part : plan.problem.parts) state.schemes.push_back(scheme_yaml(part.scheme));
  }
  if (beginning.flow != nullptr) state.held_flow = beginning.flow->results();
  state.awaits_steady_flow = may_hold_flow_later(plan);
  state.mixing.resize(plan.parts.size());
  return state;
}

}  // namespace advecta::internal
