// The D3Q15 lattice, with the scalar's moments from the paper's appendix 2.
// PaperIdentities.BothCasesOfAppendix2 tests them.
#pragma once

#include "advecta/internal/lattice/terms.hpp"

namespace advecta::internal::lattices {

struct D3Q15 {
  static constexpr const char* name = "D3Q15";
  static constexpr int dimensions = 3;
  static constexpr int size = 15;
  static constexpr auto velocities = with_opposites<7>(
      {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}, {1, 1, 1}, {1, 1, -1}, {1, -1, 1}, {1, -1, -1}}});
  static constexpr std::array<Group, size> groups{
      density, flux,   flux,      flux,      energy,    stress,        stress, stress,
      stress,  stress, heat_flux, heat_flux, heat_flux, energy_square, skew};

  static constexpr std::array<int, size> polynomials(int x, int y, int z) {
    const int r = x * x + y * y + z * z;
    // clang-format off
    return {1, x, y, z,
            r - 2,
            3 * x * x - r, y * y - z * z, x * y, y * z, z * x,
            (5 * r - 13) * x / 2, (5 * r - 13) * y / 2, (5 * r - 13) * z / 2,
            (32 - 55 * r + 15 * r * r) / 2,
            x * y * z};
    // clang-format on
  }
};

/// The diffusivity is σ_flux (α + 2)/3. The paper's equilibrium has a = d3 = 0.
struct D3Q15Scalar {
  using Lattice = D3Q15;
  static constexpr Kind kind = Kind::scalar;
  static constexpr std::array<UsualValue, 5> usual{
      {{alpha, -1}, {beta, 1}, {a, 0}, {d1, -7.0 / 3}, {d3, 0}}};

  template <class T>
  static constexpr std::array<T, 15> equilibrium(const PerParameter<T>& p, const auto& t) {
    // clang-format off
    return {t[rho], t[jx], t[jy], t[jz],
            p[alpha] * t[rho] + t[square],
            t[xx_rest], t[yy_zz], t[xy], t[yz], t[zx],
            p[d1] * t[jx], p[d1] * t[jy], p[d1] * t[jz],
            p[beta] * t[rho] + p[a] * t[square],
            p[d3] * t[xyz]};
    // clang-format on
  }
};

}  // namespace advecta::internal::lattices
