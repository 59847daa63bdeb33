// Choosing a scalar's scheme together with its form, its bounds and its background.
#pragma once

#include "plan/plan.hpp"

namespace advecta::internal {

/// Sets the choice of a part, whose regime, advection and values are known. The flow, if there
/// is one, has its scheme already.
void choose_scalar_scheme(const Plan& plan, const ScalarCase& scalar, PartPlan& part,
                          Effort effort);

/// For a part with its scheme. Throws `InputError` if bounds are given that cannot be kept.
ScalarForm choose_form(const Plan& plan, const ScalarCase& scalar, PartPlan& part);

/// What the user should know about that choice without asking.
std::vector<std::string> form_warnings(const ScalarCase& scalar, const PartPlan& part);

}  // namespace advecta::internal
