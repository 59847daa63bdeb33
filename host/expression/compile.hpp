// From the text of a formula to its program.
#pragma once

#include <string>

#include "expression/expression.hpp"

namespace advecta::internal {

/// Throws `InputError` with the reason if `text` is no formula.
Expression compile(const std::string& text);

}  // namespace advecta::internal
