// The D2Q5 lattice, with the polynomials of the paper's table 2. Its section 5 gives the
// diffusivity, which PaperIdentities.Diffusivities tests.
#pragma once

#include "advecta/internal/lattice/terms.hpp"

namespace advecta::internal::lattices {

struct D2Q5 {
  static constexpr const char* name = "D2Q5";
  static constexpr int dimensions = 2;
  static constexpr int size = 5;
  static constexpr auto velocities = with_opposites<2>({{{1, 0, 0}, {0, 1, 0}}});
  static constexpr std::array<Group, size> groups{density, flux, flux, energy, stress};

  static constexpr std::array<int, size> polynomials(int x, int y, int /*z*/) {
    const int r = x * x + y * y;
    return {1, x, y, 5 * r - 4, x * x - y * y};
  }
};

/// The diffusivity is the tensor σ_flux ((α + 4)/10 − V⊗V): too small along the velocity.
struct D2Q5Scalar {
  using Lattice = D2Q5;
  static constexpr Kind kind = Kind::scalar;
  static constexpr std::array<UsualValue, 1> usual{{{alpha, -2.0 / 3}}};

  template <class T>
  static constexpr std::array<T, 5> equilibrium(const PerParameter<T>& p, const auto& t) {
    return {t[rho], t[jx], t[jy], p[alpha] * t[rho], T{}};
  }
};

}  // namespace advecta::internal::lattices
