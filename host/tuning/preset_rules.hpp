// The conditions that define each preset.
#pragma once

#include <numbers>

#include "core/scheme.hpp"

namespace advecta::internal {

/// At this σ, third-order errors cancel in a scheme with one or two rates.
inline constexpr double sigma_one_twelfth = std::numbers::inv_sqrt3 / 2;

/// Which values a preset has set.
struct Dependents {
  PerParameter<bool> parameters{};
  PerGroup<bool> sigma{};
};

/// Sets the values that the request's preset determines from the others. Throws `InputError` if it
/// has no solution on this lattice or at this viscosity.
Dependents apply_preset(const SchemeRequest& request, double magic, Scheme& scheme);

}  // namespace advecta::internal
