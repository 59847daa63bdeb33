// The D2Q13 lattice, which has links of length two.
#pragma once

#include "advecta/internal/lattice/vocabulary.hpp"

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

  template <class T, class Real>
  ADVECTA_INLINE static std::array<T, 13> equilibrium(const PerParameter<Real>& p, const T& rho,
                                                      const Vector<T>& j, const Vector<T>& u) {
    const T xx = j[0] * u[0];
    const T yy = j[1] * u[1];
    const T jx2 = j[0] * j[0];
    const T jy2 = j[1] * j[1];
    const T heat = p[c1] - (36 * p[q] - 35) * fraction<Real>(1, 77) * (jx2 + jy2);
    const Real linear = -(63 * p[c1] + 65) * fraction<Real>(1, 24);
    const Real across = (42 * p[q] - 105) * fraction<Real>(1, 22);
    // clang-format off
    return {rho, j[0], j[1],
            p[alpha] * rho + 13 * (xx + yy),
            xx - yy, j[0] * u[1],
            heat * j[0], heat * j[1],
            (linear + p[q] * jx2 + across * jy2) * j[0], (linear + p[q] * jy2 + across * jx2) * j[1],
            p[beta] * rho,
            p[gamma] * rho,
            T{}};
    // clang-format on
  }
};

}  // namespace advecta::internal::lattices
