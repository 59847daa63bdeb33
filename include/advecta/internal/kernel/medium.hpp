// Reading the weights of a medium, for one cell or for a vector of cells.
#pragma once

#include "advecta/internal/kernel/drive.hpp"

namespace advecta::internal {

/// Where a cell lies in the arrays of cells, and among the links of the last and the next step.
struct MediumPlace {
  Index cell = 0;
  Index in_last = 0;
  Index in_next = 0;

  template <class Real>
  ADVECTA_INLINE static MediumPlace of(const Sweep<Real>& sweep, const Cell& cell) {
    const MediumView<Real>& medium = sweep.form.medium;
    return {sweep.layout.cell_index(cell), medium.last.offset(sweep.layout, cell),
            medium.next.offset(sweep.layout, cell)};
  }
};

/// The weight of population `i` > 0 on a `link` of the cell at the offset `here`. It is P on its
/// own link, and F on the opposite one.
template <class T, class Real>
ADVECTA_INLINE T weight_on_link(const LinkArrays<Real>& links, int link, int i, bool is_on_axis,
                                Index here) {
  const Real* cell = links.values + here;
  const T v = load<T>(cell + links.to_flux[link]);
  const T weight =
      (links.curvature[i] * v + (is_forward(i) ? links.flux_gain : -links.flux_gain)) * v +
      links.at_rest[i];
  return is_on_axis ? weight + links.extra_gain * load<T>(cell + links.to_extra[link]) : weight;
}

/// A flow's population, or zero if its link `i` is closed to the flow alone. The flow takes back
/// along such a link what it sent, so the scalar's rest population can hold the difference.
template <class T, class Real>
ADVECTA_INLINE T unless_walled(const MediumView<Real>& medium, Index cell, int i, const T& flow) {
  if (medium.walls == nullptr) return flow;
  return (load<WordsOf<Real, T>>(medium.walls + cell) >> i & 1) != 0 ? T{} : flow;
}

/// F of population `i` > 0. `flow(i)` gives the flow's population before its collision.
template <class T, class Real, class Flow>
ADVECTA_INLINE T arriving_weight(const Sweep<Real>& sweep, const MediumPlace& place, int i,
                                 bool in_flow, Flow flow) {
  const MediumView<Real>& medium = sweep.form.medium;
  if (in_flow) return medium.last.at_rest[i] + unless_walled<T>(medium, place.cell, i, flow(i));
  const Vector<int>& c = sweep.layout.velocities()[i];
  return weight_on_link<T>(medium.last, opposite(i), i, dot(c, c) == 1, place.in_last);
}

/// Σ F, where `density` is the sum of the flow's populations.
template <class T, class Real>
ADVECTA_INLINE T capacity_of(const MediumView<Real>& medium, Index cell, const T& density) {
  const T own = medium.capacity != nullptr ? load<T>(medium.capacity + cell) : T{} + 1;
  return own + unless_walled(medium, cell, 0, density);
}

/// F and P of a forward link, and of its opposite.
template <class T>
struct PairWeights {
  std::array<T, 2> arriving;
  std::array<T, 2> leaving;
};

template <class T>
struct RestWeights {
  T arriving;
  T leaving;
  T volume;  ///< 1 / capacity
};

/// The same weights, as a kernel takes them. `before(i)` and `after(i)` give the flow's populations
/// around its collision.
template <class OwnLattice, Weighting weighting, bool has_cells, class T, class Real, class Before,
          class After>
struct CellWeights {
  using Lattice = OwnLattice;

  const MediumView<Real>& medium;
  MediumPlace place;
  Before before;
  After after;

  /// Of the pair that starts with population i.
  template <int i>
  ADVECTA_INLINE PairWeights<T> pair(std::integral_constant<int, i> /*first*/) const {
    constexpr Vector<int> c = Lattice::velocities[i];
    constexpr bool is_on_axis = dot(c, c) == 1;
    if constexpr (weighting == Weighting::flow) {
      const auto weight = [&](int link, const T& flow) -> T {
        return medium.next.at_rest[i] +
               (has_cells ? unless_walled(medium, place.cell, link, flow) : flow);
      };
      return {{weight(i, before(Population<i>{})), weight(i + 1, before(Population<i + 1>{}))},
              {weight(i + 1, after(Population<i>{})), weight(i, after(Population<i + 1>{}))}};
    } else if constexpr (weighting == Weighting::steady) {
      // What arrives along a link and what leaves along it differ only in the sign of the flux.
      const LinkArrays<Real>& links = medium.next;
      const Real* cell = links.values + place.in_next;
      const T ahead = load<T>(cell + links.to_flux[i]);
      const T behind = load<T>(cell + links.to_flux[i + 1]);
      T even_ahead = links.curvature[i] * ahead * ahead + links.at_rest[i];
      T even_behind = links.curvature[i] * behind * behind + links.at_rest[i];
      if constexpr (is_on_axis) {
        even_ahead += load<T>(cell + links.to_extra[i]);
        even_behind += load<T>(cell + links.to_extra[i + 1]);
      }
      return {{even_behind + behind, even_ahead - ahead},
              {even_ahead + ahead, even_behind - behind}};
    } else {
      return {{weight_on_link<T>(medium.last, i + 1, i, is_on_axis, place.in_last),
               weight_on_link<T>(medium.last, i, i + 1, is_on_axis, place.in_last)},
              {weight_on_link<T>(medium.next, i, i, is_on_axis, place.in_next),
               weight_on_link<T>(medium.next, i + 1, i + 1, is_on_axis, place.in_next)}};
    }
  }

  /// The rest population has what the others' sums of F and P leave of the capacity.
  ADVECTA_INLINE RestWeights<T> rest(const T& arriving, const T& leaving) const {
    if constexpr (weighting == Weighting::flow && !has_cells) {
      const T own = medium.next.at_rest[0] + before(Population<0>{});
      return {own, medium.next.at_rest[0] + after(Population<0>{}), 1 / (arriving + own)};
    } else {
      T capacity = T{} + 1;
      if constexpr (has_cells) {
        T density{};
        if constexpr (weighting == Weighting::flow)
          unrolled<Lattice::size>([&](auto i) { density += before(i); });
        capacity = capacity_of(medium, place.cell, density);
      }
      return {capacity - arriving, capacity - (weighting == Weighting::steady ? arriving : leaving),
              1 / capacity};
    }
  }
};

}  // namespace advecta::internal
