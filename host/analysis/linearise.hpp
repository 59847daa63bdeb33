// The derivative of the equilibrium moments, in floating-point or in exact arithmetic.
#pragma once

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

/// ∂m_eq/∂W at ρ = 1 and j = `velocity`, where W is the density (`conserved` = 0) or a component of
/// momentum. `equilibrium(ρ, j, u)` is a polynomial of low degree along the tangent line, so the
/// five-point difference is exact.
template <class T, class Equilibrium>
auto equilibrium_derivative(Equilibrium equilibrium, Kind kind, const Vector<T>& velocity,
                            int conserved) {
  if (kind == Kind::scalar) return equilibrium(T(1), velocity, velocity);
  const auto at = [&](int t) {
    T rho(1);
    Vector<T> j = velocity;
    Vector<T> u = velocity;
    if (conserved == 0) {
      rho = T(1 + t);
      for (T& component : u) component = component * T(1 - t);
    } else {
      u[conserved - 1] = j[conserved - 1] = velocity[conserved - 1] + T(t);
    }
    return equilibrium(rho, j, u);
  };
  auto result = at(1);
  const auto behind = at(-1);
  const auto far_ahead = at(2);
  const auto far_behind = at(-2);
  for (std::size_t k = 0; k < result.size(); ++k) {
    result[k] = (T(8) * (result[k] - behind[k]) - (far_ahead[k] - far_behind[k])) / T(12);
  }
  return result;
}

}  // namespace advecta::internal
