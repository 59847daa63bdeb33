// The D3Q15 lattice.
#pragma once

#include "advecta/internal/lattice/vocabulary.hpp"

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

  template <class T, class Real>
  ADVECTA_INLINE static std::array<T, 15> equilibrium(const PerParameter<Real>& p,
                                                      const Vector<T>& v) {
    const T xx = v[0] * v[0];
    const T yy = v[1] * v[1];
    const T zz = v[2] * v[2];
    const T square = xx + (yy + zz);
    // clang-format off
    return {T{} + 1, v[0], v[1], v[2],
            p[alpha] + square,
            3 * xx - square, yy - zz, v[0] * v[1], v[1] * v[2], v[2] * v[0],
            p[d1] * v[0], p[d1] * v[1], p[d1] * v[2],
            p[beta] + p[a] * square,
            p[d3] * (v[0] * v[1]) * v[2]};
    // clang-format on
  }
};

}  // namespace advecta::internal::lattices
