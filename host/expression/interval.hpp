// What values a formula can take, by interval arithmetic.
#pragma once

#include <functional>

#include "core/grid.hpp"
#include "core/value_range.hpp"
#include "expression/expression.hpp"

namespace advecta::internal {

inline constexpr ValueRange any_value{-std::numeric_limits<double>::infinity(),
                                      std::numeric_limits<double>::infinity()};
inline constexpr ValueRange not_negative{0, any_value.most};

/// The result holds all values of the formula, and may be wider.
ValueRange enclose(const Expression& formula, const std::function<ValueRange(Variable)>& range_of);

/// Of x, y or z at the centres of the cells, or of the time. A run may be made longer, so the time
/// has no end.
ValueRange range_in(const Grid& grid, Variable variable);

}  // namespace advecta::internal
