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

/// The harmonics of one parity.
template <class M, int parity>
struct ParityFactors {
  static constexpr auto dense = only_columns(M::harmonic, M::parity, parity);
  static constexpr SparseMatrix forth{dense};
  static constexpr SparseMatrix back{transposed(dense)};
};

/// f ← M⁻¹ (m + S (m_eq − m) + what the drive adds): mirrors, harmonics, a `Relaxation`, and back.
///
/// It goes orbit by orbit and parity by parity, so that few values are alive at a time: a
/// processor with sixteen vector registers would otherwise spend a third of its time on spills.
template <class Model, Drive level, class T, class Real>
class Collider {
  using Lattice = typename Model::Lattice;
  using M = MomentMatrix<Lattice>;
  using R = Relaxation<Model>;
  static constexpr int size = Lattice::size;
  static constexpr int dimensions = Lattice::dimensions;
  using Values = std::array<T, size>;
  static constexpr bool is_flow = Model::kind == Kind::flow;
  static constexpr bool uniform = !is_flow && level == Drive::none;
  static constexpr Pattern pattern = relaxation_pattern<Model, uniform>;

 public:
  static constexpr int weight_count = pattern.count;

  ADVECTA_INLINE static const Weights<Real>& weights_of(const Sweep<Real>& sweep) {
    return uniform ? sweep.collision.uniform : sweep.collision.general;
  }

  /// `read(i)` gives the incoming population i, and `write(i, value)` takes the collided one.
  template <class Read, class Write>
  ADVECTA_INLINE static void collide(const Sweep<Real>& sweep, const T* weights, Index cell,
                                     Read read, Write write) {
    Values mirrored;
    unrolled<size>([&](auto orbit) { mirror_in<decltype(orbit)::value>(read, mirrored); });
    const State state = state_of(mirrored, sweep, cell);
    unrolled<(1 << dimensions)>([&](auto index) {
      constexpr int parity = decltype(index)::value;
      relax<parity>(mirrored, weights, state);
      where<M::last_parity, parity>(
          [&](auto orbit) { mirror_out<decltype(orbit)::value>(mirrored, write); });
    });
  }

 private:
  using ModelTerms = std::conditional_t<is_flow, FlowTerms<T>, Terms<T>>;
  struct State {
    ModelTerms terms;
    ModelTerms driven;  ///< of what a source makes, or of the flow once the force has acted
  };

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
    const Values f = OrbitFactors<M, orbit>::template mirror<Real>(mirrored);
    where<M::orbit, orbit>([&](auto i) { write(i, f[i]); });
  }

  template <int parity>
  ADVECTA_INLINE static void relax(Values& mirrored, const T* weights, const State& state) {
    const Values in = multiply<ParityFactors<M, parity>::forth, Real>(mirrored);
    Values out;
    unrolled<weight_count>(
        [&](auto entry) { add_entry<decltype(entry)::value, parity>(out, in, weights, state); });
    unrolled<R::conserved>([&](auto k) { conserve<decltype(k)::value, parity>(out, state); });
    const Values back = multiply<ParityFactors<M, parity>::back, Real>(out);
    where<M::parity, parity>([&](auto i) { mirrored[i] = back[i]; });
  }

  template <int entry, int parity>
  ADVECTA_INLINE static void add_entry(Values& out, const Values& in, const T* weights,
                                       const State& state) {
    constexpr int row = pattern.row[entry];
    constexpr int column = pattern.column[entry];
    if constexpr (M::pattern_parity[row] == parity &&
                  (column < R::first_added || level == Drive::full)) {
      const T product = weights[entry] * input<column>(in, state);
      constexpr bool opens_row = entry == 0 || pattern.row[entry - 1] != row;
      out[row] = opens_row ? product : out[row] + product;
    }
  }

  template <int column>
  ADVECTA_INLINE static T input(const Values& harmonics, const State& state) {
    if constexpr (column < R::first_term) {
      return harmonics[column];
    } else if constexpr (column < R::first_added) {
      return state.terms[Term{column - R::first_term}];
    } else {
      constexpr Term term{column - R::first_added};
      return is_flow ? state.driven[term] - state.terms[term] : state.driven[term];
    }
  }

  /// Gives the anchor of moment k what the other harmonics leave of it.
  template <int k, int parity>
  ADVECTA_INLINE static void conserve(Values& out, const State& state) {
    if constexpr (M::moment_parity[k] == parity) {
      constexpr int anchor = R::anchor(k);
      constexpr Real share = Real{1} / M::harmonic_norms[anchor][anchor];
      T rest = state.terms[Term{k}];
      if (level == Drive::full) rest = is_flow ? state.driven[Term{k}] : rest + state.driven.rho;
      rest *= share;
      unrolled<size>([&](auto index) {
        constexpr int h = decltype(index)::value;
        constexpr Real weight = share * M::radial[k][h] * M::harmonic_norms[h][h];
        if constexpr (h != anchor && weight != 0) rest -= weight * out[h];
      });
      out[anchor] = rest;
    }
  }

  static constexpr SparseMatrix radial{M::radial};

  template <int k>
  ADVECTA_INLINE static T moment(const Values& mirrored) {
    return multiply<radial, Real>(
        multiply<ParityFactors<M, M::moment_parity[k]>::forth, Real>(mirrored))[k];
  }

  ADVECTA_INLINE static State state_of(const Values& mirrored, const Sweep<Real>& sweep,
                                       Index cell) requires(!is_flow) {
    const T sum = moment<0>(mirrored);
    if constexpr (uniform) return {Terms<T>{sum, {}, {}}, Terms<T>{}};
    const ScalarDrive<Real>& drive = sweep.scalar;
    Vector<T> velocity{};
    if (drive.velocity_field[0] != nullptr) {
      unrolled<dimensions>([&](auto a) { velocity[a] = load<T>(drive.velocity_field[a] + cell); });
    } else {
      unrolled<dimensions>([&](auto a) { velocity[a] = T{} + drive.velocity[a]; });
    }
    const T made = level == Drive::full ? production(drive, sum, cell) : T{};
    if (drive.value_out != nullptr) store(drive.value_out + cell, T{sum + Real{0.5} * made});
    return {Terms<T>::carried(sum, velocity), Terms<T>::carried(made, velocity)};
  }

  /// The populations sum to ρ − 1, and the equilibria, being linear in that, come out less their
  /// values at rest.
  ADVECTA_INLINE static State state_of(const Values& mirrored, const Sweep<Real>& sweep,
                                       Index cell) requires(is_flow) {
    const T excess = moment<0>(mirrored);
    const T density = 1 + excess;
    Vector<T> j{};
    unrolled<dimensions>([&](auto axis) {
      j[axis] = moment<1 + decltype(axis)::value>(mirrored);

      if (level == Drive::coupled) store(sweep.flow.momentum_out[axis] + cell, j[axis]);
    });
    const FlowTerms<T> terms{excess, j, 1 / density};
    State state{terms, terms};
    if constexpr (level == Drive::full) {
      // The force adds the exact difference of two equilibria. The flow's momentum lies midway.
      const Vector<T> push = acceleration<T>(sweep.flow, cell);
      unrolled<dimensions>([&](auto axis) {
        const T impulse = density * push[axis];
        Real* out = sweep.flow.momentum_out[axis];
        if (out != nullptr) store(out + cell, T{j[axis] + Real{0.5} * impulse});
        state.driven.j[axis] += impulse;
      });
    }
    return state;
  }
};

}  // namespace advecta::internal
