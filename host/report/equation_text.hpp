// An equivalent equation, written out.
#pragma once

#include <span>

#include "analysis/equivalent_equation.hpp"

namespace advecta::internal {

/// One equation for each conserved moment. Unless `symbolic`, the coefficients are decimals.
std::string equation_text(std::span<const EquationTerm> terms, Notation notation, bool symbolic);

}  // namespace advecta::internal
