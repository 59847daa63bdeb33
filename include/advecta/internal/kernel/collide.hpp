// The MRT collision of one cell, shared by the CPU and the GPU.
#pragma once

#include "advecta/internal/kernel/drive.hpp"

namespace advecta::internal {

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

/// For each entry of a relaxation, the parity that it acts on; −1 if it is not needed.
template <class Model, bool uniform, bool adds>
constexpr auto label_entries() {
  constexpr Pattern pattern = relaxation_pattern<Model, uniform>;
  std::array<int, pattern.count> labels{};
  for (int entry = 0; entry < pattern.count; ++entry) {
    const bool is_needed = adds || pattern.column[entry] < Relaxation<Model>::first_added;
    labels[entry] =
        is_needed ? MomentMatrix<typename Model::Lattice>::pattern_parity[pattern.row[entry]] : -1;
  }
  return labels;
}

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
  static constexpr auto entry_parity = label_entries<Model, uniform, level == Drive::full>();
  static constexpr SparseMatrix radial{M::radial};

 public:
  static constexpr int weight_count = pattern.count;

  static const Weights<Real>& weights_of(const Sweep<Real>& sweep) {
    return uniform ? sweep.collision->uniform : sweep.collision->general;
  }

  /// `weights` are `weights_of(sweep)`, each as a `T`. `read(i)` gives the incoming population i,
  /// and `write(i, value)` takes the collided one.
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
  using State = std::conditional_t<is_flow, FlowState<T>, ScalarState<T>>;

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
    where<entry_parity, parity>(
        [&](auto entry) { add_entry<decltype(entry)::value>(out, in, weights, state); });
    unrolled<R::conserved>([&](auto k) { conserve<decltype(k)::value, parity>(out, state); });
    const Values back = multiply<ParityFactors<M, parity>::back, Real>(out);
    where<M::parity, parity>([&](auto i) { mirrored[i] = back[i]; });
  }

  template <int entry>
  ADVECTA_INLINE static void add_entry(Values& out, const Values& in, const T* weights,
                                       const State& state) {
    constexpr int row = pattern.row[entry];
    constexpr int column = pattern.column[entry];
    const T product = weights[entry] * input<column>(in, state);
    constexpr bool opens_row = entry == 0 || pattern.row[entry - 1] != row;
    out[row] = opens_row ? product : out[row] + product;
  }

  template <int column>
  ADVECTA_INLINE static T input(const Values& harmonics, const State& state) {
    if constexpr (column < R::first_term) {
      return harmonics[column];
    } else if constexpr (column < R::first_added) {
      return state.terms[Term{column - R::first_term}];
    } else {
      return state.added(Term{column - R::first_added});
    }
  }

  /// Gives the anchor of moment k what the other harmonics leave of it.
  template <int k, int parity>
  ADVECTA_INLINE static void conserve(Values& out, const State& state) {
    if constexpr (M::moment_parity[k] == parity) {
      constexpr int anchor = R::anchor(k);
      constexpr Real share = Real{1} / M::harmonic_norms[anchor][anchor];
      T rest = share * (level == Drive::full ? state.after(Term{k}) : state.terms[Term{k}]);
      unrolled<size>([&](auto index) {
        constexpr int h = decltype(index)::value;
        constexpr Real weight = share * M::radial[k][h] * M::harmonic_norms[h][h];
        if constexpr (h != anchor && weight != 0) rest -= weight * out[h];
      });
      out[anchor] = rest;
    }
  }

  template <int k>
  ADVECTA_INLINE static T moment(const Values& mirrored) {
    return multiply<radial, Real>(
        multiply<ParityFactors<M, M::moment_parity[k]>::forth, Real>(mirrored))[k];
  }

  ADVECTA_INLINE static State state_of(const Values& mirrored, const Sweep<Real>& sweep,
                                       Index cell) {
    const T sum = moment<0>(mirrored);
    if constexpr (is_flow) {
      Vector<T> j{};
      unrolled<dimensions>([&](auto a) { j[a] = moment<1 + decltype(a)::value>(mirrored); });
      return drive_flow<level, dimensions>(sweep.flow, sum, j, cell);
    } else {
      return drive_scalar<level, dimensions>(sweep.scalar, sum, cell);
    }
  }
};

}  // namespace advecta::internal
