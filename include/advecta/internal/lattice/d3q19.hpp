// The D3Q19 lattice, with the scalar's moments from the paper's appendix 2.
// PaperIdentities.BothCasesOfAppendix2 tests them.
#pragma once

#include "advecta/internal/lattice/terms.hpp"

namespace advecta::internal::lattices {

struct D3Q19 {
  static constexpr const char* name = "D3Q19";
  static constexpr int dimensions = 3;
  static constexpr int size = 19;
  // clang-format off
  static constexpr auto velocities = with_opposites<9>({{
      {1, 0, 0}, {0, 1, 0}, {0, 0, 1},
      {1, 1, 0}, {1, -1, 0}, {1, 0, 1}, {1, 0, -1}, {0, 1, 1}, {0, 1, -1}}});
  static constexpr std::array<Group, size> groups{
      density, flux, flux, flux,
      energy,
      stress, stress, stress, stress, stress,
      heat_flux, heat_flux, heat_flux,
      stress_energy, stress_energy,
      energy_square,
      skew, skew, skew};

  static constexpr std::array<int, size> polynomials(int x, int y, int z) {
    const int r = x * x + y * y + z * z;
    return {1, x, y, z,
            19 * r - 30,
            3 * x * x - r, y * y - z * z, x * y, y * z, z * x,
            (5 * r - 9) * x, (5 * r - 9) * y, (5 * r - 9) * z,
            (3 * x * x - r) * (3 * r - 5), (y * y - z * z) * (3 * r - 5),
            (24 - 53 * r + 21 * r * r) / 2,
            x * (y * y - z * z), y * (z * z - x * x), z * (x * x - y * y)};
  }
  // clang-format on
};

/// The diffusivity is σ_flux (α + 30)/57. The paper's equilibrium has a = b = d3 = 0; at d3 = 1
/// the mixed third moments carry their terms in V³. d2 ≠ 0 breaks the cubic symmetry.
struct D3Q19Scalar {
  using Lattice = D3Q19;
  static constexpr Kind kind = Kind::scalar;
  static constexpr std::array<UsualValue, 7> usual{
      {{alpha, -11}, {beta, 3}, {a, 0}, {b, 0}, {d1, -2.0 / 3}, {d2, 0}, {d3, 0}}};

  template <class T>
  static constexpr std::array<T, 19> equilibrium(const PerParameter<T>& p, const auto& t) {
    // clang-format off
    return {t[rho], t[jx], t[jy], t[jz],
            p[alpha] * t[rho] + 19 * t[square],
            t[xx_rest], t[yy_zz], t[xy], t[yz], t[zx],
            p[d1] * t[jx] + 5 * p[d3] * t[x_across],
            p[d1] * t[jy] + 5 * p[d3] * t[y_across],
            p[d1] * t[jz] + 5 * p[d3] * t[z_across],
            p[b] * t[xx_rest], p[b] * t[yy_zz],
            p[beta] * t[rho] + p[a] * t[square],
            p[d2] * t[jx] + p[d3] * t[x_skew],
            p[d2] * t[jy] + p[d3] * t[y_skew],
            p[d2] * t[jz] + p[d3] * t[z_skew]};
    // clang-format on
  }
};

/// The viscosity is σ_stress/3 and the squared speed of sound (α + 30)/57. The usual values give
/// the textbook second-order equilibrium.
struct D3Q19Flow {
  using Lattice = D3Q19;
  static constexpr Kind kind = Kind::flow;
  static constexpr std::array<UsualValue, 4> usual{
      {{alpha, -11}, {beta, 3}, {a, -11.0 / 2}, {b, -1.0 / 2}}};

  template <class T>
  static constexpr std::array<T, 19> equilibrium(const PerParameter<T>& p, const auto& t) {
    const T heat = T(-2) / T(3);
    // clang-format off
    return {t[rho], t[jx], t[jy], t[jz],
            p[alpha] * t[rho] + 19 * t[square],
            t[xx_rest], t[yy_zz], t[xy], t[yz], t[zx],
            heat * t[jx], heat * t[jy], heat * t[jz],
            p[b] * t[xx_rest], p[b] * t[yy_zz],
            p[beta] * t[rho] + p[a] * t[square],
            T{}, T{}, T{}};
    // clang-format on
  }
};

}  // namespace advecta::internal::lattices
