// One step of neighbouring rows of a scalar in the link form, on vectors.
#pragma once

#include "advecta/internal/kernel/collide_in_pairs.hpp"
#include "advecta/internal/kernel/collide_on_links.hpp"
#include "cpu/row_kernel.hpp"

namespace advecta::internal::cpu {

/// In a flow, `arrived` has the flow's populations before its step: for each, all the rows.
template <class Model, Weighting weighting, class Real, int bytes>
inline void update_rows_on_links(const Sweep<Real>& sweep, int parity, Range ys, int z,
                                 const Real* arrived) {
  using Lattice = typename Model::Lattice;
  using T = typename Pack<Real, bytes>::Type;
  using Update = LinkCollider<Model, T, Real>;
  const auto relaxation = weight_vectors<Update, T>(sweep);
  const Cell corner{0, static_cast<int>(ys.first), z};
  const Index first_cell = sweep.layout.cell_index(corner);
  const Index pitch = sweep.layout.pitch;
  // No store can reach a copy, so its addresses are worked out once.
  const LinkForm<Real> form = sweep.form;
  const View<Real> populations = sweep.populations;

  const auto weights_at = [&]([[maybe_unused]] Index row, Index x,
                              [[maybe_unused]] const auto& rows) {
    if constexpr (weighting == Weighting::flow) {
      return flow_weights<Lattice, T>(
          form, [&](auto i) { return load<T>(arrived + i * ys.size() * pitch + x); },
          [&](auto i) {
            return load<T>(
                address(form.flow + (rows[opposite(i)] - populations) + x, bytes / sizeof(Real)));
          });
    } else {
      const auto offset = [&](const StoredWeights<Real>& in) {
        return in.offset(corner) + row * (in.pitch - pitch) + x;
      };
      const Real* here = form.leaving.values + offset(form.leaving);
      unrolled<Lattice::size / 2 + 1>(
          [&](auto k) { prefetch<bytes>(here + k * form.leaving.array_stride); });
      return stored_weights<Lattice, T>(form, offset(form.arriving), offset(form.leaving));
    }
  };
  for_each_vector<Lattice, Real, bytes>(
      sweep, parity, ys, z, [&](Index row, Index x, const auto& rows, auto read, auto write) {
        Update::collide(sweep, relaxation.data(), first_cell + x, weights_at(row, x, rows), read,
                        write);
      });
}

/// The same for a scheme with two rates, unless its stored weights are changing.
template <class Lattice, Weighting weighting, class Real, int bytes>
inline void update_rows_in_pairs(const Sweep<Real>& sweep, int parity, Range ys, int z,
                                 const Real* arrived) {
  using T = typename Pack<Real, bytes>::Type;
  const Cell corner{0, static_cast<int>(ys.first), z};
  const Index first_cell = sweep.layout.cell_index(corner);
  const Index pitch = sweep.layout.pitch;
  const StoredWeights<Real> weights = sweep.form.leaving;
  const auto flow = sweep.form.flow;
  const auto populations = sweep.populations;

  const auto update = [&]([[maybe_unused]] Index row, Index x, [[maybe_unused]] const auto& rows,
                          auto read, auto write) {
    if constexpr (weighting == Weighting::flow) {
      const auto before = [&](int i) -> T {
        return weights.even[i] + load<T>(arrived + i * ys.size() * pitch + x);
      };
      const auto after = [&](int i) -> T {
        return weights.even[i] +
               load<T>(address(flow + (rows[opposite(i)] - populations) + x, bytes / sizeof(Real)));
      };
      collide_in_pairs<Lattice::size, T>(
          sweep, first_cell + x,
          [&](auto i) {
            return PairWeights<T>{{before(i), before(i + 1)}, {after(i), after(i + 1)}};
          },
          [&](const T& moving) {
            return RestWeights<T>{before(0), after(0), 1 / (moving + before(0))};
          },
          read, write);
    } else {
      const Index here = weights.offset(corner) + row * (weights.pitch - pitch) + x;
      unrolled<Lattice::size / 2 + 1>(
          [&](auto k) { prefetch<bytes>(weights.values + k * weights.array_stride + here); });
      collide_in_pairs<Lattice::size, T>(
          sweep, first_cell + x,
          [&](auto i) { return steady_pair<Lattice, decltype(i)::value, T>(weights, here); },
          [](const T& moving) {
            return RestWeights<T>{1 - moving, 1 - moving, T{} + 1};
          },
          read, write);
    }
  };
  for_each_vector<Lattice, Real, bytes>(sweep, parity, ys, z, update);
}

}  // namespace advecta::internal::cpu
