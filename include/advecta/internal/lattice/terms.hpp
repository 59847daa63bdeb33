// The products of density, momentum j and velocity u in which every equilibrium is linear.
#pragma once

#include "advecta/internal/lattice/vocabulary.hpp"

namespace advecta::internal {

/// `xy` stands for j_x u_y, and so on. The conserved moments come first, in their own order.
// clang-format off
enum class Term {
  rho, jx, jy, jz,
  square, xx_rest, xx_yy, yy_zz, xy, yz, zx,
  x_across, y_across, z_across, x_skew, y_skew, z_skew, xyz,
  jx_cubed, jy_cubed, jx_jy_jy, jy_jx_jx,
};
// clang-format on
inline constexpr int term_count = static_cast<int>(Term::jy_jx_jx) + 1;

/// Forms a term when it is asked for, so that a kernel holds none for longer than it must.
template <class T>
struct Terms {
  T rho;
  Vector<T> j;
  Vector<T> u;

  /// Of an amount `rho` of a scalar that moves at `u`.
  ADVECTA_INLINE static constexpr Terms carried(const T& rho, const Vector<T>& u) {
    return {rho, {rho * u[0], rho * u[1], rho * u[2]}, u};
  }

  ADVECTA_INLINE constexpr T operator[](Term term) const {
    // clang-format off
    switch (term) {
      case Term::rho:      return rho;
      case Term::jx:       return j[0];
      case Term::jy:       return j[1];
      case Term::jz:       return j[2];
      case Term::square:   return xx() + (yy() + zz());
      case Term::xx_rest:  return 2 * xx() - (yy() + zz());
      case Term::xx_yy:    return xx() - yy();
      case Term::yy_zz:    return yy() - zz();
      case Term::xy:       return j[0] * u[1];
      case Term::yz:       return j[1] * u[2];
      case Term::zx:       return j[2] * u[0];
      case Term::x_across: return u[0] * (yy() + zz());
      case Term::y_across: return u[1] * (zz() + xx());
      case Term::z_across: return u[2] * (xx() + yy());
      case Term::x_skew:   return u[0] * (yy() - zz());
      case Term::y_skew:   return u[1] * (zz() - xx());
      case Term::z_skew:   return u[2] * (xx() - yy());
      case Term::xyz:      return j[0] * u[1] * u[2];
      case Term::jx_cubed: return j[0] * j[0] * j[0];
      case Term::jy_cubed: return j[1] * j[1] * j[1];
      case Term::jx_jy_jy: return j[1] * j[1] * j[0];
      case Term::jy_jx_jx: return j[0] * j[0] * j[1];
    }
    // clang-format on
    return T{};
  }

 private:
  ADVECTA_INLINE constexpr T xx() const { return j[0] * u[0]; }
  ADVECTA_INLINE constexpr T yy() const { return j[1] * u[1]; }
  ADVECTA_INLINE constexpr T zz() const { return j[2] * u[2]; }
};

/// A flow's terms, with the division by ρ last, so that a processor has other work while it waits
/// for the quotient. No flow has a use for the terms from `x_across` to `xyz`.
template <class T>
struct FlowTerms {
  T rho;
  Vector<T> j;
  T volume;  ///< 1/ρ

  ADVECTA_INLINE T operator[](Term term) const {
    const T undivided = Terms<T>{rho, j, j}[term];
    return Term::square <= term && term <= Term::zx ? volume * undivided : undivided;
  }
};

namespace lattices {
using enum Term;
}  // namespace lattices

}  // namespace advecta::internal
