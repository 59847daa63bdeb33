// The cumulant collision of a flow, after Geier, Schönherr, Pasquali and Krafczyk (2015). It is
// stable at far lower viscosities than any MRT scheme.
#pragma once

#include "advecta/internal/kernel/drive.hpp"
#include "advecta/internal/kernel/stress.hpp"

namespace advecta::internal {

/// Only the shear stress is remembered. All other cumulants take their equilibrium, so what leaves
/// has the moments of a Gaussian, with the mean u and the covariance 1/3 + Π/ρ. Like the
/// populations, all moments here are less their values at rest.
template <class Model, class T, class Real>
class CumulantCollider {
  using Lattice = typename Model::Lattice;
  static constexpr int size = Lattice::size;
  static constexpr int dimensions = Lattice::dimensions;
  static constexpr Real third = Real{1} / 3;

 public:
  /// The arguments are those of `Collider::collide`.
  template <class Read, class Write>
  ADVECTA_INLINE static void collide(const Sweep<Real>& sweep, Index cell, Read read, Write write) {
    std::array<T, size> f;
    T excess{};
    Vector<T> j{};
    unrolled<size>([&](auto i) {
      excess += f[i] = read(i);
      unrolled<dimensions>([&](auto a) {
        constexpr int c = Lattice::velocities[decltype(i)::value][decltype(a)::value];
        if constexpr (c != 0) j[a] += c > 0 ? f[i] : -f[i];
      });
    });
    const FlowState<T> state = drive_flow<Drive::full, dimensions>(sweep.flow, excess, j, cell);
    const T& volume = state.terms.volume;

    Stress<T> stress = second_moments<Lattice, T>([&](int i) { return f[i]; });
    unrolled<3>([&](auto a) {
      stress.along[a] -= j[a] * j[a] * volume;
      stress.across[a] -= j[(a + 1) % 3] * j[(a + 2) % 3] * volume;
    });
    const T shear = keep_shear<dimensions, Real>(stress) * volume;
    const T kept = (1 - 1 / relaxation_time(sweep.flow.cumulants, shear)) * volume;
    Vector<T> u;
    unrolled<3>([&](auto a) {
      u[a] = state.pushed.j[a] * volume;
      stress.along[a] *= kept;
      stress.across[a] *= kept;
    });
    write_gaussian(excess, state.pushed.j, u, stress, write);
  }

 private:
  /// The strain rate is 3 `shear` / 2τ, and the eddy viscosity of Smagorinsky (1963) adds to τ in
  /// proportion to it.
  ADVECTA_INLINE static T relaxation_time(const Cumulants<Real>& c, const T& shear) {
    const T eddy = Real{0.5} * (c.base + root_of<Real, T>(c.base * c.base + c.eddy * shear));
    return greater<T>(eddy, T{} + c.least);
  }

  /// The links across the edges carry the mixed moments, those along the axes what is left of the
  /// plain ones, and the rest population what is left of the mass. `p` is Π/ρ.
  template <class Write>
  ADVECTA_INLINE static void write_gaussian(const T& excess, Vector<T> odd, const Vector<T>& u,
                                            const Stress<T>& p, Write& write) {
    const T density = 1 + excess;
    Vector<T> square;  // the mean of c², less 1/3
    Vector<T> even;
    T rest = excess;
    unrolled<dimensions>([&](auto a) {
      square[a] = u[a] * u[a] + p.along[a];
      even[a] = third * excess + density * square[a];
      rest -= even[a];
    });
    unrolled<3>([&](auto normal) {
      constexpr int a = (decltype(normal)::value + 1) % 3;
      constexpr int b = (decltype(normal)::value + 2) % 3;
      if constexpr (a < dimensions && b < dimensions) {
        const T& mixed = p.across[normal];
        const T ab = density * (u[a] * u[b] + mixed);
        const T abb = density * (u[a] * (third + square[b]) + 2 * u[b] * mixed);
        const T aab = density * (u[b] * (third + square[a]) + 2 * u[a] * mixed);
        const T aabb = third * third * excess +
                       density * (third * (square[a] + square[b]) + square[a] * square[b] +
                                  2 * mixed * (mixed + 2 * u[a] * u[b]));
        unrolled<size>([&](auto i) {
          constexpr Vector<int> c = Lattice::velocities[decltype(i)::value];
          constexpr Real x = c[a];
          constexpr Real y = c[b];
          if constexpr (x * y != 0)
            write(i, T{Real{0.25} * (aabb + x * y * ab + (x * abb + y * aab))});
        });
        odd[a] -= abb;
        odd[b] -= aab;
        even[a] -= aabb;
        even[b] -= aabb;
        rest += aabb;
      }
    });
    unrolled<size>([&](auto i) {
      constexpr Vector<int> c = Lattice::velocities[decltype(i)::value];
      constexpr int a = c[0] != 0 ? 0 : c[1] != 0 ? 1 : 2;
      constexpr Real sign = c[a];
      if constexpr (dot(c, c) == 1) write(i, T{Real{0.5} * (even[a] + sign * odd[a])});
    });
    write(std::integral_constant<int, 0>{}, rest);
  }
};

}  // namespace advecta::internal
