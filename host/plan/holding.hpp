// When a flow is held at its steady state, and the two plans that its case then has.
#pragma once

#include "plan/plan.hpp"

namespace advecta::internal {

/// Whether the flow is settled before the scalars start. Throws `InputError` if the case asks for
/// that, and a scalar cannot be carried so.
bool holds_flow_from_start(const Case& setup);

/// Whether the scalars of a run in time would gain if its flow were held once it has settled.
bool may_hold_flow_later(const Plan& plan);

/// Whether the flow is too slow to be unstable at this top speed. An unstable one can look steady
/// for a long while.
bool is_surely_stable(const Plan& plan, double top_speed);

/// The flow alone, until it is steady.
Domain without_scalars(Domain domain, const TimeCase& time);

/// For scalars that are planned anew in the middle of a run with this step.
Domain going_on(Domain domain, double step);

/// The scalars alone. Those that the flow carried have this velocity.
Domain without_flow(Domain domain, const Velocity& held);

}  // namespace advecta::internal
