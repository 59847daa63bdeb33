// The D3Q7 lattice.
#pragma once

#include "advecta/internal/lattice/terms.hpp"

namespace advecta::internal::lattices {

struct D3Q7 {
  static constexpr const char* name = "D3Q7";
  static constexpr int dimensions = 3;
  static constexpr int size = 7;
  static constexpr auto velocities = with_opposites<3>({{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}});
  static constexpr std::array<Group, size> groups{density, flux,   flux,  flux,
                                                  energy,  stress, stress};

  static constexpr std::array<int, size> polynomials(int x, int y, int z) {
    const int r = x * x + y * y + z * z;
    return {1, x, y, z, 7 * r - 6, 3 * x * x - r, y * y - z * z};
  }
};

/// The diffusivity is the tensor σ_flux ((α + 6)/21 − V⊗V): too small along the velocity.
struct D3Q7Scalar {
  using Lattice = D3Q7;
  static constexpr Kind kind = Kind::scalar;
  static constexpr std::array<UsualValue, 1> usual{{{alpha, -3.0 / 4}}};

  template <class T>
  static constexpr std::array<T, 7> equilibrium(const PerParameter<T>& p, const auto& t) {
    return {t[rho], t[jx], t[jy], t[jz], p[alpha] * t[rho], T{}, T{}};
  }
};

}  // namespace advecta::internal::lattices
