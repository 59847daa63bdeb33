// The D3Q19 lattice.
#pragma once

#include "advecta/internal/lattice/vocabulary.hpp"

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

  template <class T, class Real>
  ADVECTA_INLINE static std::array<T, 19> equilibrium(const PerParameter<Real>& p,
                                                      const Vector<T>& v) {
    const T xx = v[0] * v[0];
    const T yy = v[1] * v[1];
    const T zz = v[2] * v[2];
    const T square = xx + (yy + zz);
    const Real cubic = 5 * p[d3];
    // clang-format off
    return {T{} + 1, v[0], v[1], v[2],
            p[alpha] + 19 * square,
            3 * xx - square, yy - zz, v[0] * v[1], v[1] * v[2], v[2] * v[0],
            (p[d1] + cubic * (yy + zz)) * v[0],
            (p[d1] + cubic * (zz + xx)) * v[1],
            (p[d1] + cubic * (xx + yy)) * v[2],
            p[b] * (3 * xx - square), p[b] * (yy - zz),
            p[beta] + p[a] * square,
            (p[d2] + p[d3] * (yy - zz)) * v[0],
            (p[d2] + p[d3] * (zz - xx)) * v[1],
            (p[d2] + p[d3] * (xx - yy)) * v[2]};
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

  template <class T, class Real>
  ADVECTA_INLINE static std::array<T, 19> equilibrium(const PerParameter<Real>& p, const T& rho,
                                                      const Vector<T>& j, const Vector<T>& u) {
    const T xx = j[0] * u[0];
    const T yy = j[1] * u[1];
    const T zz = j[2] * u[2];
    const T square = xx + (yy + zz);
    const Real heat = fraction<Real>(-2, 3);
    // clang-format off
    return {rho, j[0], j[1], j[2],
            p[alpha] * rho + 19 * square,
            3 * xx - square, yy - zz, j[0] * u[1], j[1] * u[2], j[2] * u[0],
            heat * j[0], heat * j[1], heat * j[2],
            p[b] * (3 * xx - square), p[b] * (yy - zz),
            p[beta] * rho + p[a] * square,
            T{}, T{}, T{}};
    // clang-format on
  }
};

}  // namespace advecta::internal::lattices
