// Formulas of x, y, z, t and the case's own names.
#pragma once

#include "expression/compile.hpp"
#include "expression/profile.hpp"

namespace advecta::internal {

/// Throws `InputError` with the reason if `text` is no formula. One without variables becomes a
/// constant.
Profile parse_formula(const std::string& text, const std::string& citation,
                      const Names& names = {});

}  // namespace advecta::internal
