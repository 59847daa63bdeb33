// What the user should know of a plan before it runs.
#pragma once

#include "plan/case_survey.hpp"
#include "plan/plan.hpp"

namespace advecta::internal {

using Warnings = std::vector<std::string>;

/// About the files and the geometry.
Warnings domain_warnings(const Domain& domain);

/// About a part that has its scheme, and its form if it is a scalar.
Warnings part_warnings(const Plan& plan, int part, const PartSurvey& survey);

/// Why such a scalar cannot run; empty if it can.
Warnings scalar_refusals(const Plan& plan, const ScalarCase& scalar);

/// The mode that grows and what to change, for each unstable scheme; empty if there is none.
std::string describe_instability(const Plan& plan);

}  // namespace advecta::internal
