// The MRT collision of one cell, shared by the CPU and the GPU.
//
// `T` is `Real` on the GPU, and on the CPU a vector of `Real` that holds consecutive cells.
#pragma once

#include <cstring>

#include "advecta/internal/kernel/sparse.hpp"
#include "advecta/internal/kernel/sweep.hpp"
#include "advecta/internal/lattice/models.hpp"

namespace advecta::internal {

template <class T, class Real>
ADVECTA_INLINE T load(const Real* from) {
  if constexpr (std::is_same_v<T, Real>) {
    return *from;
  } else {
    T value;
    std::memcpy(&value, from, sizeof value);
    return value;
  }
}

template <class T, class Real>
ADVECTA_INLINE void store(Real* to, const T& value) {
  if constexpr (std::is_same_v<T, Real>) {
    *to = value;
  } else {
    std::memcpy(to, &value, sizeof value);
  }
}

/// A scalar's value is the sum of its populations plus half a step's production, which makes
/// sources and decay second-order accurate. This returns the production, source − decay · value.
template <class T, class Real>
ADVECTA_INLINE T production(const ScalarDrive<Real>& drive, const T& sum, Index cell) {
  T source = T{} + drive.source;
  if (drive.source_field != nullptr) source = load<T>(drive.source_field + cell);
  return (source - drive.decay * sum) * drive.decay_damping;
}

template <class T, class Real>
ADVECTA_INLINE Vector<T> acceleration(const FlowDrive<Real>& drive, Index cell) {
  T excess{};
  if (drive.scalar != nullptr) excess = load<T>(drive.scalar + cell) - drive.reference;
  return {drive.force[0] + drive.buoyancy[0] * excess, drive.force[1] + drive.buoyancy[1] * excess,
          drive.force[2] + drive.buoyancy[2] * excess};
}

/// The factors of M that act on one orbit.
template <class M, int orbit>
struct OrbitFactors {
  static constexpr SparseMatrix x{only_columns(M::mirror_x, M::orbit, orbit)};
  static constexpr SparseMatrix y{only_columns(M::mirror_y, M::orbit, orbit)};
  static constexpr SparseMatrix z{only_columns(M::mirror_z, M::orbit, orbit)};

  template <class Real, class Values>
  ADVECTA_INLINE static Values mirror(const Values& f) {
    return multiply<z, Real>(multiply<y, Real>(multiply<x, Real>(f)));
  }
};

/// The factors of M that act on one parity. The moments before `first_changed` do not come back.
template <class M, int parity, int first_changed>
struct ParityFactors {
  static constexpr auto dense_harmonic = only_columns(M::harmonic, M::parity, parity);
  static constexpr auto dense_radial = only_columns(M::radial, M::pattern_parity, parity);
  static constexpr SparseMatrix harmonic{dense_harmonic};
  static constexpr SparseMatrix radial{dense_radial};
  static constexpr SparseMatrix harmonic_back{transposed(dense_harmonic)};
  static constexpr SparseMatrix radial_back{transposed(dense_radial), first_changed};

  template <class Real, class Values>
  ADVECTA_INLINE static Values forth(const Values& mirrored) {
    return multiply<radial, Real>(multiply<harmonic, Real>(mirrored));
  }
  template <class Real, class Values>
  ADVECTA_INLINE static Values back(const Values& change) {
    return multiply<harmonic_back, Real>(multiply<radial_back, Real>(change));
  }
};

/// f ← f + M⁻¹ (S (m_eq − m) + what the drive adds).
///
/// It goes orbit by orbit and parity by parity, so that few values are alive at a time: a
/// processor with sixteen vector registers would otherwise spend a third of its time on spills.
template <class Model, Drive level, class T, class Real>
class Collider {
  using Lattice = typename Model::Lattice;
  using M = MomentMatrix<Lattice>;
  static constexpr int size = Lattice::size;
  static constexpr int dimensions = Lattice::dimensions;
  using Values = std::array<T, size>;
  template <int parity>
  using Parity = ParityFactors<M, parity, level == Drive::full ? 0 : conserved_count<Model>>;

 public:
  /// `read(i)` gives the incoming population i, and `write(i, value)` takes the collided one.
  template <class Read, class Write>
  ADVECTA_INLINE static void collide(const Sweep<Real>& sweep, Index cell, Read read, Write write) {
    Values mirrored;
    unrolled<size>([&](auto orbit) { mirror_in<decltype(orbit)::value>(read, mirrored); });
    if constexpr (Model::kind == Kind::scalar) {
      relax_scalar(mirrored, sweep, cell);
    } else {
      relax_flow(mirrored, sweep, cell);
    }
    unrolled<size>([&](auto orbit) { mirror_out<decltype(orbit)::value>(mirrored, write); });
  }

 private:
  template <int orbit, class Read>
  ADVECTA_INLINE static void mirror_in(Read& read, Values& mirrored) {
    if constexpr (M::orbit[orbit] == orbit) {
      Values f;
      where<M::orbit, orbit>([&](auto i) { f[i] = read(i); });
      const Values sums = OrbitFactors<M, orbit>::template mirror<Real>(f);
      where<M::orbit, orbit>([&](auto i) { mirrored[i] = sums[i]; });
    }
  }

  template <int orbit, class Write>
  ADVECTA_INLINE static void mirror_out(const Values& mirrored, Write& write) {
    if constexpr (M::orbit[orbit] == orbit) {
      const Values f = OrbitFactors<M, orbit>::template mirror<Real>(mirrored);
      where<M::orbit, orbit>([&](auto i) { write(i, f[i]); });
    }
  }

  /// `change_of(k, m)` gives the change of moment k over its norm. Only the change makes the way
  /// back, so the rounding of the rates cannot bias the mass.
  template <int parity = 0, class Change>
  ADVECTA_INLINE static void relax(Values& mirrored, Change change_of) {
    Values m = Parity<parity>::template forth<Real>(mirrored);
    where<M::moment_parity, parity>([&](auto k) { m[k] = change_of(k, m[k]); });
    const Values change = Parity<parity>::template back<Real>(m);
    where<M::parity, parity>(
        [&](auto i) { mirrored[i] = share<decltype(i)::value> * mirrored[i] + change[i]; });
    if constexpr (parity + 1 < (1 << dimensions)) relax<parity + 1>(mirrored, change_of);
  }

  template <int k>
  ADVECTA_INLINE static T moment(const Values& mirrored) {
    return Parity<M::moment_parity[k]>::template forth<Real>(mirrored)[k];
  }

  /// Undoes the factor that mirroring twice brings.
  template <int i>
  static constexpr Real share = Real{1} / M::orbit_size[i][i];
  template <int k>
  static constexpr Real inverse_norm = Real{1} / M::norms[k][k];

  ADVECTA_INLINE static void relax_scalar(Values& mirrored, const Sweep<Real>& sweep, Index cell) {
    const Collision<Real>& collision = sweep.collision;
    const T sum = moment<0>(mirrored);
    if constexpr (level == Drive::none) {
      relax(mirrored, [&](auto k, const T& m) {
        return collision.rate[k] * (collision.unit_equilibrium[k] * sum - m);
      });
    } else {
      const ScalarDrive<Real>& drive = sweep.scalar;
      Vector<T> velocity{};
      unrolled<dimensions>([&](auto axis) {
        const Real* field = drive.velocity_field[axis];
        velocity[axis] = field != nullptr ? load<T>(field + cell) : T{} + drive.velocity[axis];
      });
      const T made = level == Drive::full ? production(drive, sum, cell) : T{};
      if (drive.value_out != nullptr) store(drive.value_out + cell, T{sum + Real{0.5} * made});
      const Values unit = Model::equilibrium(collision.parameters, velocity);
      relax(mirrored, [&](auto k, const T& m) {
        const T relaxed = collision.rate[k] * (unit[k] * sum - m);
        return level == Drive::full ? relaxed + inverse_norm<decltype(k)::value> * made * unit[k]
                                    : relaxed;
      });
    }
  }

  /// The populations sum to ρ − 1, and the equilibria, being linear in that, come out less their
  /// values at rest.
  ADVECTA_INLINE static void relax_flow(Values& mirrored, const Sweep<Real>& sweep, Index cell) {
    const Collision<Real>& collision = sweep.collision;
    const T excess = moment<0>(mirrored);
    const T density = 1 + excess;
    const T volume = 1 / density;
    Vector<T> j{};
    Vector<T> u{};
    unrolled<dimensions>([&](auto axis) {
      j[axis] = moment<1 + decltype(axis)::value>(mirrored);
      u[axis] = j[axis] * volume;
    });
    const Values equilibrium = Model::equilibrium(collision.parameters, excess, j, u);
    if constexpr (level != Drive::full) {
      unrolled<dimensions>([&](auto axis) {
        if (level == Drive::coupled) store(sweep.flow.momentum_out[axis] + cell, j[axis]);
      });
      relax(mirrored, [&](auto k, const T& m) { return collision.rate[k] * (equilibrium[k] - m); });
    } else {
      // The force adds the exact difference of two equilibria. The flow's momentum lies midway.
      const Vector<T> push = acceleration<T>(sweep.flow, cell);
      unrolled<dimensions>([&](auto axis) {
        const T impulse = density * push[axis];
        Real* out = sweep.flow.momentum_out[axis];
        if (out != nullptr) store(out + cell, T{j[axis] + Real{0.5} * impulse});
        j[axis] += impulse;
        u[axis] += push[axis];
      });
      const Values pushed = Model::equilibrium(collision.parameters, excess, j, u);
      relax(mirrored, [&](auto k, const T& m) {
        return collision.rate[k] * (equilibrium[k] - m) +
               inverse_norm<decltype(k)::value> * (pushed[k] - equilibrium[k]);
      });
    }
  }
};

}  // namespace advecta::internal
