// What acts on a cell from outside its populations: a velocity, a source, decay or a force.
#pragma once

#include "advecta/internal/kernel/lanes.hpp"
#include "advecta/internal/kernel/sparse.hpp"
#include "advecta/internal/kernel/sweep.hpp"

namespace advecta::internal {

/// A scalar's value is the sum of its populations plus half a step's production, which makes
/// sources and decay second-order accurate. This returns the production, source − decay · value.
/// `volume` is one over the cell's capacity.
template <class T, class Real>
ADVECTA_INLINE T production(const ScalarDrive<Real>& drive, const T& sum, Index cell,
                            const T& volume = T{} + 1) {
  T source = T{} + drive.source;
  if (drive.source_field != nullptr) source = load<T>(drive.source_field + cell);
  return (source * volume - drive.decay * sum) * drive.decay_damping;
}

template <class T, class Real>
ADVECTA_INLINE Vector<T> acceleration(const FlowDrive<Real>& drive, Index cell) {
  T excess{};
  if (drive.scalar != nullptr) excess = load<T>(drive.scalar + cell) - drive.reference;
  Vector<T> push;
  unrolled<3>([&](auto a) {
    const T force = drive.force_field[a] != nullptr ? load<T>(drive.force_field[a] + cell)
                                                    : T{} + drive.force[a];
    push[a] = force + drive.buoyancy[a] * excess;
  });
  return push;
}

/// The terms of a scalar's equilibrium, and those of what a step produces.
template <class T>
struct ScalarState {
  Terms<T> terms;
  Terms<T> made;

  ADVECTA_INLINE T added(Term term) const { return made[term]; }
  ADVECTA_INLINE T after(Term term) const { return terms[term] + made[term]; }
};

/// The terms of a flow's equilibrium, before and after a step's force. The force adds the exact
/// difference of the two equilibria (Kupershtokh, Medvedev and Karpov, 2009).
template <class T>
struct FlowState {
  FlowTerms<T> terms;
  FlowTerms<T> pushed;

  ADVECTA_INLINE T added(Term term) const { return pushed[term] - terms[term]; }
  ADVECTA_INLINE T after(Term term) const { return pushed[term]; }
};

/// Also leaves the scalar's value for buoyancy. `sum` is that of the populations.
template <Drive level, int dimensions, class T, class Real>
ADVECTA_INLINE ScalarState<T> drive_scalar(const ScalarDrive<Real>& drive, const T& sum,
                                           Index cell) {
  // The weights hold a uniform velocity already.
  if constexpr (level == Drive::none) return {Terms<T>{sum, {}, {}}, Terms<T>{}};
  Vector<T> velocity{};
  if (drive.velocity_field[0] != nullptr) {
    unrolled<dimensions>([&](auto a) {
      velocity[a] = drive.velocity_gain * load<T>(drive.velocity_field[a] + cell);
    });
  } else {
    unrolled<dimensions>([&](auto a) { velocity[a] = T{} + drive.velocity[a]; });
  }
  const T made = level == Drive::full ? production(drive, sum, cell) : T{};
  if (drive.value_out != nullptr) store(drive.value_out + cell, T{sum + Real{0.5} * made});
  return {Terms<T>::carried(sum, velocity), Terms<T>::carried(made, velocity)};
}

/// Also leaves the momentum that carries the scalars, which lies midway through the push. The
/// populations sum to `excess` = ρ − 1, and the equilibria, being linear in that, come out less
/// their values at rest.
template <Drive level, int dimensions, class T, class Real>
ADVECTA_INLINE FlowState<T> drive_flow(const FlowDrive<Real>& drive, const T& excess,
                                       const Vector<T>& j, Index cell) {
  const T density = 1 + drive.compressibility * excess;
  const FlowTerms<T> terms{excess, j, 1 / density};
  FlowState<T> state{terms, terms};
  if constexpr (level == Drive::coupled) {
    unrolled<dimensions>([&](auto axis) { store(drive.momentum_out[axis] + cell, j[axis]); });
  } else if constexpr (level == Drive::full) {
    const Vector<T> push = acceleration<T>(drive, cell);
    unrolled<dimensions>([&](auto axis) {
      const T impulse = density * push[axis];
      Real* out = drive.momentum_out[axis];
      if (out != nullptr) store(out + cell, T{j[axis] + Real{0.5} * impulse});
      state.pushed.j[axis] += impulse;
    });
  }
  return state;
}

}  // namespace advecta::internal
