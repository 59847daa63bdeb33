// Internal: the MRT collision of one cell, shared by the CPU and the GPU.
//
// `T` is `Real` on the GPU, and on the CPU a vector of `Real` that holds consecutive cells.
#pragma once

#include <cstring>

#include "advecta/kernel/sparse.hpp"
#include "advecta/kernel/sweep.hpp"
#include "advecta/lattice/models.hpp"

namespace advecta {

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

template <class Lattice>
struct Factors {
  using M = MomentMatrix<Lattice>;
  static constexpr SparseMatrix mirror_x{M::mirror_x};
  static constexpr SparseMatrix mirror_y{M::mirror_y};
  static constexpr SparseMatrix mirror_z{M::mirror_z};
  static constexpr SparseMatrix harmonic{M::harmonic};
  static constexpr SparseMatrix radial{M::radial};
  static constexpr SparseMatrix harmonic_back{transposed(M::harmonic)};
  template <int first_changed>
  static constexpr SparseMatrix radial_back{transposed(M::radial), first_changed};
};

/// f ← f + M⁻¹ (S (m_eq − m) + what the drive adds).
template <class Model, bool driven, class T, class Real>
class Collider {
  using Lattice = typename Model::Lattice;
  using Factor = Factors<Lattice>;
  static constexpr int size = Lattice::size;
  static constexpr int dimensions = Lattice::dimensions;

 public:
  using Values = std::array<T, size>;

  ADVECTA_INLINE static Values collide(const Values& f, const Sweep<Real>& sweep, Index cell) {
    Values mirrored = mirror(f);
    const Values m = multiply<Factor::radial, Real>(multiply<Factor::harmonic, Real>(mirrored));

    Values change;  // of each moment, over its norm
    if constexpr (Model::kind == Kind::scalar) {
      change = scalar_change(m, sweep, cell);
    } else {
      change = flow_change(m, sweep, cell);
    }

    // Only the change makes the way back, so the rounding of the rates cannot bias the mass.
    constexpr int first_changed = driven ? 0 : conserved_count<Model>;
    const Values back = multiply<Factor::harmonic_back, Real>(
        multiply<Factor::template radial_back<first_changed>, Real>(change));
    unrolled<size>([&](auto i) {
      constexpr Real share = Real{1} / MomentMatrix<Lattice>::orbit_size[i][i];
      mirrored[i] = share * mirrored[i] + back[i];
    });
    return mirror(mirrored);
  }

 private:
  ADVECTA_INLINE static Values mirror(const Values& f) {
    return multiply<Factor::mirror_z, Real>(
        multiply<Factor::mirror_y, Real>(multiply<Factor::mirror_x, Real>(f)));
  }

  template <int k>
  static constexpr Real inverse_norm = Real{1} / MomentMatrix<Lattice>::norms[k][k];

  ADVECTA_INLINE static Values scalar_change(const Values& m, const Sweep<Real>& sweep,
                                             Index cell) {
    const Collision<Real>& collision = sweep.collision;
    Values change;
    if constexpr (!driven) {
      unrolled<size>([&](auto k) {
        change[k] = collision.rate[k] * (collision.unit_equilibrium[k] * m[0] - m[k]);
      });
    } else {
      const ScalarDrive<Real>& drive = sweep.scalar;
      Vector<T> velocity{};
      unrolled<dimensions>([&](auto axis) {
        const Real* field = drive.velocity_field[axis];
        velocity[axis] = field != nullptr ? load<T>(field + cell) : T{} + drive.velocity[axis];
      });
      const T made = production(drive, m[0], cell);
      if (drive.value_out != nullptr) store(drive.value_out + cell, T{m[0] + Real{0.5} * made});
      const Values unit = Model::equilibrium(collision.parameters, velocity);
      unrolled<size>([&](auto k) {
        change[k] = collision.rate[k] * (unit[k] * m[0] - m[k]) + inverse_norm<k> * made * unit[k];
      });
    }
    return change;
  }

  /// m[0] is ρ − 1, and the equilibria, being linear in it, come out less their values at rest.
  ADVECTA_INLINE static Values flow_change(const Values& m, const Sweep<Real>& sweep, Index cell) {
    const Collision<Real>& collision = sweep.collision;
    const T density = 1 + m[0];
    const T volume = 1 / density;
    Vector<T> j{};
    Vector<T> u{};
    unrolled<dimensions>([&](auto axis) {
      j[axis] = m[1 + axis];
      u[axis] = j[axis] * volume;
    });
    const Values equilibrium = Model::equilibrium(collision.parameters, m[0], j, u);
    Values change;
    unrolled<size>([&](auto k) { change[k] = collision.rate[k] * (equilibrium[k] - m[k]); });

    if constexpr (driven) {
      // The force adds the exact difference of two equilibria. The flow's momentum lies midway.
      const Vector<T> push = acceleration<T>(sweep.flow, cell);
      unrolled<dimensions>([&](auto axis) {
        const T impulse = density * push[axis];
        Real* out = sweep.flow.momentum_out[axis];
        if (out != nullptr) store(out + cell, T{j[axis] + Real{0.5} * impulse});
        j[axis] += impulse;
        u[axis] += push[axis];
      });
      const Values pushed = Model::equilibrium(collision.parameters, m[0], j, u);
      unrolled<size>([&](auto k) { change[k] += inverse_norm<k> * (pushed[k] - equilibrium[k]); });
    }
    return change;
  }
};

}  // namespace advecta
