// The schemes that `auto` takes where plane waves say nothing of the error.
#pragma once

#include "tuning/presets.hpp"
#include "tuning/regime.hpp"

namespace advecta::internal {

inline bool diffuses_through_pores(const Regime& regime) {
  return regime.has_solid && regime.model->kind == Kind::scalar && regime.top_speed() == 0;
}

/// Diffusion through pores a few cells wide depends on the scheme by several percent. With nothing
/// on the diagonal links and Λ = 1/4, the steady state is that of finite volumes, the field's
/// standard. `tests/physics/pores_test.cpp` checks that.
Scheme finite_volumes(Scheme usual, const Regime& regime);

/// Between walls the usual weights stay, and two rates are chosen. The product Λ of their σ sets
/// where a wall lies and every steady error, so it is held at its best value where BGK's would
/// exceed it. The best guess comes first; the others are for when it is unstable.
std::vector<Guess> two_rate_guesses(const Scheme& usual, const Regime& regime);

/// The cumulant collision. Throws `InputError` if the model has none, or the request sets a value.
Scheme cumulant_scheme(const SchemeRequest& request, const Regime& regime);

/// Whether a flow is too fast or too turbulent for an MRT scheme.
bool needs_cumulants(const Regime& regime);

}  // namespace advecta::internal
