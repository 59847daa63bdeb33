// The D2Q13 lattice, which has links of length two. The polynomials are those of the paper's
// table 2, and the equilibria those of its appendix 1. Paper.TheD2Q13ShearWavesLagAsInItsTable
// tests them.
#pragma once

#include "advecta/internal/lattice/terms.hpp"

namespace advecta::internal::lattices {

struct D2Q13 {
  static constexpr const char* name = "D2Q13";
  static constexpr int dimensions = 2;
  static constexpr int size = 13;
  static constexpr auto velocities =
      with_opposites<6>({{{1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {1, -1, 0}, {2, 0, 0}, {0, 2, 0}}});
  static constexpr std::array<Group, size> groups{
      density,   flux,        flux,        energy,        stress,      stress,       heat_flux,
      heat_flux, heat_flux_2, heat_flux_2, energy_square, energy_cube, stress_energy};

  static constexpr std::array<int, size> polynomials(int x, int y, int /*z*/) {
    const int r = x * x + y * y;
    // clang-format off
    return {1, x, y,
            13 * r - 28,
            x * x - y * y, x * y,
            (r - 3) * x, (r - 3) * y,
            (202 - 189 * r + 35 * r * r) * x / 12, (202 - 189 * r + 35 * r * r) * y / 12,
            (280 - 361 * r + 77 * r * r) / 2,
            (-288 + 1162 * r - 819 * r * r + 137 * r * r * r) / 24,
            (17 * r - 65) * (x * x - y * y) / 12};
    // clang-format on
  }
};

/// The viscosity is σ_stress (3 + c1)/4 · (1 − 12 (7 + 6q) V² / (77 (3 + c1))), so q = −7/6 frees
/// it from the velocity. The squared speed of sound is (α + 28)/26.
struct D2Q13Flow {
  using Lattice = D2Q13;
  static constexpr Kind kind = Kind::flow;
  static constexpr std::array<UsualValue, 5> usual{
      {{alpha, -15}, {beta, 73.0 / 2}, {gamma, -79.0 / 24}, {c1, -1}, {q, -7.0 / 6}}};

  template <class T>
  static constexpr std::array<T, 13> equilibrium(const PerParameter<T>& p, const auto& t) {
    const T heat = (35 - 36 * p[q]) / T(77);
    const T linear = -(63 * p[c1] + 65) / T(24);
    const T across = (42 * p[q] - 105) / T(22);
    // clang-format off
    return {t[rho], t[jx], t[jy],
            p[alpha] * t[rho] + 13 * t[square],
            t[xx_yy], t[xy],
            p[c1] * t[jx] + heat * (t[jx_cubed] + t[jx_jy_jy]),
            p[c1] * t[jy] + heat * (t[jy_cubed] + t[jy_jx_jx]),
            linear * t[jx] + p[q] * t[jx_cubed] + across * t[jx_jy_jy],
            linear * t[jy] + p[q] * t[jy_cubed] + across * t[jy_jx_jx],
            p[beta] * t[rho],
            p[gamma] * t[rho],
            T{}};
    // clang-format on
  }
};

}  // namespace advecta::internal::lattices
