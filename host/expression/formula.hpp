// Formulas of x, y, z and t.
#pragma once

#include "expression/profile.hpp"

namespace advecta::internal {

/// Throws `InputError` with the reason if `text` is no formula. One without variables becomes a
/// constant.
Profile parse_formula(const std::string& text, const std::string& citation);

}  // namespace advecta::internal
