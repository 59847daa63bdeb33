// The D2Q9 lattice. The polynomials are those of the paper's table 2, and the equilibria those of
// its tables 3 and 4, less the misprints in docs/schemes.md. PaperIdentities.D2Q9Scalar and
// ShearWavesAlongTheVelocity test them.
#pragma once

#include "advecta/internal/lattice/terms.hpp"

namespace advecta::internal::lattices {

struct D2Q9 {
  static constexpr const char* name = "D2Q9";
  static constexpr int dimensions = 2;
  static constexpr int size = 9;
  static constexpr auto velocities =
      with_opposites<4>({{{1, 0, 0}, {0, 1, 0}, {1, 1, 0}, {1, -1, 0}}});
  static constexpr std::array<Group, size> groups{
      density, flux, flux, energy, stress, stress, heat_flux, heat_flux, energy_square};

  static constexpr std::array<int, size> polynomials(int x, int y, int /*z*/) {
    const int r = x * x + y * y;
    // clang-format off
    return {1, x, y,
            3 * r - 4,
            x * x - y * y, x * y,
            (3 * r - 5) * x, (3 * r - 5) * y,
            4 - 3 * (7 - 3 * r) * r / 2};
    // clang-format on
  }
};

/// The diffusivity is σ_flux (α + 4)/6. The paper's equilibrium has d3 = 0; at d3 = 1 the mixed
/// third moments carry their terms in V³.
struct D2Q9Scalar {
  using Lattice = D2Q9;
  static constexpr Kind kind = Kind::scalar;
  static constexpr std::array<UsualValue, 5> usual{
      {{alpha, -2}, {beta, 1}, {a, -3}, {d1, -1}, {d3, 0}}};

  template <class T>
  static constexpr std::array<T, 9> equilibrium(const PerParameter<T>& p, const auto& t) {
    // clang-format off
    return {t[rho], t[jx], t[jy],
            p[alpha] * t[rho] + 3 * t[square],
            t[xx_yy], t[xy],
            p[d1] * t[jx] + 3 * p[d3] * t[x_across], p[d1] * t[jy] + 3 * p[d3] * t[y_across],
            p[beta] * t[rho] + p[a] * t[square]};
    // clang-format on
  }
};

/// The viscosity is σ_stress/3 and the squared speed of sound (α + 4)/6.
struct D2Q9Flow {
  using Lattice = D2Q9;
  static constexpr Kind kind = Kind::flow;
  static constexpr std::array<UsualValue, 3> usual{{{alpha, -2}, {beta, 1}, {a, -3}}};

  template <class T>
  static constexpr std::array<T, 9> equilibrium(const PerParameter<T>& p, const auto& t) {
    // clang-format off
    return {t[rho], t[jx], t[jy],
            p[alpha] * t[rho] + 3 * t[square],
            t[xx_yy], t[xy],
            -t[jx], -t[jy],
            p[beta] * t[rho] + p[a] * t[square]};
    // clang-format on
  }
};

}  // namespace advecta::internal::lattices
