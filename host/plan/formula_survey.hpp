// What the sources that a device evaluates can do to the values of the scalars.
#pragma once

#include "plan/value_survey.hpp"

namespace advecta::internal {

/// The scalar's source and its fluxes, as far as they name scalars.
std::vector<Expression> reactions_of(const ScalarCase& scalar);

/// The numbers of the scalars that react, and then of the others that their formulas name.
std::vector<int> scalars_in_reactions(const Case& setup);

/// Completes the surveys, one for each scalar. Throws `InputError` if too many scalars react.
void survey_formulas(const Case& setup, std::span<ValueSurvey> surveys);

}  // namespace advecta::internal
