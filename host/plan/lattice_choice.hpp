// Choosing the lattice of a scalar.
#pragma once

#include "plan/case_survey.hpp"

namespace advecta::internal {

/// The scalar's model on D2Q5 or D3Q7.
const Model& without_diagonals(int dimensions);

/// It warns if that is another than the case names.
const Model& choose_lattice(const Domain& domain, const ScalarCase& scalar,
                            const PartSurvey& survey, std::vector<std::string>& warnings);

}  // namespace advecta::internal
