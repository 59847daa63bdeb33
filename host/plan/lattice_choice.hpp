// Choosing the lattice of a scalar.
#pragma once

#include "plan/case_survey.hpp"

namespace advecta::internal {

/// It warns if that is another than the case names.
const Model& choose_lattice(const Domain& domain, const ScalarCase& scalar,
                            const PartSurvey& survey, std::vector<std::string>& warnings);

}  // namespace advecta::internal
