// Whether the pores of a geometry let a part through.
#pragma once

#include "plan/plan.hpp"

namespace advecta::internal {

/// Gives the parts their connected porosity, and warns where it is zero.
void survey_pore_space(Plan& plan);

}  // namespace advecta::internal
