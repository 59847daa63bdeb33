// One step of neighbouring rows of a scalar in the link form, on vectors.
#pragma once

#include "advecta/internal/kernel/collide_in_materials.hpp"
#include "advecta/internal/kernel/collide_in_pairs.hpp"
#include "cpu/row_kernel.hpp"

namespace advecta::internal::cpu {

/// The populations of the flow that gives a strip its weights, less their values at rest.
template <class T, class Real>
class FlowPopulations {
 public:
  explicit FlowPopulations(const Strip<Real>& strip)
      : arrived_(strip.arrived), stride_(strip.rows * strip.pitch) {
    if (strip.flow != nullptr) slots_ = strip.flow->slots;
  }

  T before(int i, Index x) const { return load<T>(arrived_ + i * stride_ + x); }
  T after(int i, Index x) const {
    return load<T>(address(slots_[opposite(i)] + x, sizeof(T) / sizeof(Real)));
  }

 private:
  const Real* arrived_;
  Index stride_;
  std::array<View<Real>, max_populations> slots_{};
};

template <class Lattice, int bytes, class Real>
inline void prefetch_weights(const StoredWeights<Real>& weights, Index here) {
  prefetch<bytes>(weights.values + weights.to_lift[0] + here);
  unrolled<Lattice::size / 2>(
      [&](auto k) { prefetch<bytes>(weights.values + weights.to_flux[2 * k + 1] + here); });
}

template <class Model, Weighting weighting, bool in_materials, class Real, int bytes>
inline void update_rows_on_links(const Sweep<Real>& sweep, const Strip<Real>& given) {
  using Lattice = typename Model::Lattice;
  using T = typename Pack<Real, bytes>::Type;
  using Update = LinkCollider<Model, T, Real>;
  [[maybe_unused]] const auto relaxation = weight_vectors<Update, T>(sweep);
  // No store can reach a copy, so its addresses are worked out once.
  const Strip<Real> strip = given;
  const LinkForm<Real> form = sweep.form;
  const FlowPopulations<T, Real> flow(strip);

  const auto weights_at = [&]([[maybe_unused]] Index row, Index x) {
    if constexpr (weighting == Weighting::flow) {
      return flow_weights<Lattice, T>(
          form, [&](auto i) { return flow.before(i, x); },
          [&](auto i) { return flow.after(i, x); });
    } else {
      const Index before = strip.in_arriving + row * (form.arriving.pitch - strip.pitch) + x;
      const Index after = strip.in_leaving + row * (form.leaving.pitch - strip.pitch) + x;
      prefetch_weights<Lattice, bytes>(form.leaving, after);
      return stored_weights<Lattice, T>(form, before, after);
    }
  };
  for_each_vector<Lattice, Real, bytes>(strip, [&](Index row, Index x, auto read, auto write) {
    if constexpr (in_materials) {
      collide_in_materials<Lattice, weighting == Weighting::flow>(sweep, strip.first_cell + x,
                                                                  weights_at(row, x), read, write);
    } else {
      Update::collide(sweep, relaxation.data(), strip.first_cell + x, weights_at(row, x), read,
                      write);
    }
  });
}

/// The same for a scheme with two rates, unless its stored weights change by more than a gain.
template <class Lattice, Weighting weighting, bool pulses, class Real, int bytes>
inline void update_rows_in_pairs(const Sweep<Real>& sweep, const Strip<Real>& given) {
  using T = typename Pack<Real, bytes>::Type;
  const Strip<Real> strip = given;
  const StoredWeights<Real> weights = sweep.form.leaving;
  [[maybe_unused]] const StoredWeights<Real> last = sweep.form.arriving;
  const FlowPopulations<T, Real> flow(strip);

  const auto update = [&]([[maybe_unused]] Index row, Index x, auto read, auto write) {
    if constexpr (weighting == Weighting::flow) {
      const auto before = [&](int i) -> T { return weights.even[i] + flow.before(i, x); };
      const auto after = [&](int i) -> T { return weights.even[i] + flow.after(i, x); };
      collide_in_pairs<Lattice::size, T>(
          sweep, strip.first_cell + x,
          [&](auto i) {
            return PairWeights<T>{{before(i), before(i + 1)}, {after(i), after(i + 1)}};
          },
          [&](const T& moving, const T& /*going*/) {
            return RestWeights<T>{before(0), after(0), 1 / (moving + before(0))};
          },
          read, write);
    } else {
      const Index here = strip.in_leaving + row * (weights.pitch - strip.pitch) + x;
      prefetch_weights<Lattice, bytes>(weights, here);
      collide_in_pairs<Lattice::size, T>(
          sweep, strip.first_cell + x,
          [&](auto i) {
            if constexpr (pulses)
              return pulsing_pair<Lattice, decltype(i)::value, T>(last, weights, here);
            return steady_pair<Lattice, decltype(i)::value, T>(weights, here);
          },
          [](const T& moving, const T& going) {
            return RestWeights<T>{1 - moving, 1 - (pulses ? going : moving), T{} + 1};
          },
          read, write);
    }
  };
  for_each_vector<Lattice, Real, bytes>(strip, update);
}

}  // namespace advecta::internal::cpu
