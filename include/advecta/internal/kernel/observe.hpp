// From populations to the quantities that a user sees, in lattice units.
#pragma once

#include <cmath>
#include <limits>

#include "advecta/internal/kernel/exchange.hpp"

namespace advecta::internal {

enum class Observable {
  value,  ///< of a scalar; for a flow, ρ − 1
  velocity,
  vorticity,
};

/// From lattice units to the user's.
struct Scaling {
  double factor = 1;
  double offset = 0;

  template <class Real>
  ADVECTA_INLINE Real operator()(Real value) const {
    return factor == 1 && offset == 0 ? value : static_cast<Real>(factor * value + offset);
  }
};

template <class Real>
struct Sample {
  Real value{};
  Vector<Real> velocity{};
  Real capacity = Real{} + 1;  ///< of a scalar: the cell holds capacity · value
};

/// What the populations of a cell, or of a vector of cells, hold before their collision.
template <class T>
struct Content {
  T origin{};  ///< h₀ in the link form
  T excess{};  ///< the value less that; for a flow, ρ − 1
  T capacity = T{} + 1;
  Vector<T> momentum{};  ///< of a flow
};

/// `read(i)` gives its populations, and `flow(i)` those of a flow that weighs its links.
template <class T, class Real, class Read, class Flow>
ADVECTA_INLINE Content<T> content_of(const Sweep<Real>& sweep, const MediumPlace& place, Read read,
                                     Flow flow) {
  const Layout& layout = sweep.layout;
  Content<T> content;
  if (!sweep.kernel.is_on_links()) {
    for (int i = 0; i < layout.size; ++i) {
      const T f = read(i);
      content.excess += f;
      for (int axis = 0; axis < 3 && sweep.kind == Kind::flow; ++axis)
        content.momentum[axis] += static_cast<Real>(layout.velocities()[i][axis]) * f;
    }
    return content;
  }
  const bool in_flow = sweep.kernel.weighting == Weighting::flow;
  content.origin = read(0);
  for (int i = 1; i < layout.size; ++i)
    content.excess +=
        arriving_weight<T>(sweep, place, i, in_flow, flow) * (read(i) - content.origin);
  T density{};
  for (int i = 0; i < layout.size && in_flow; ++i) density += flow(i);
  content.capacity = capacity_of(sweep.form.medium, place.cell, density);
  content.excess = sweep.form.value_is_at_rest ? T{} : content.excess / content.capacity;
  return content;
}

/// What a user sees lies half a step of source or force beyond that.
template <class T, class Real>
ADVECTA_INLINE Sample<T> sample_of(const Sweep<Real>& sweep, Index cell,
                                   const Content<T>& content) {
  const auto& [origin, excess, capacity, momentum] = content;
  if (sweep.form.value_is_at_rest) return {origin, {}, capacity};
  if (sweep.kind == Kind::scalar) {
    const T made = production<T>(sweep.scalar, origin + excess, cell, 1 / capacity);
    const T value = origin + (excess + made / 2);
    if (sweep.form.low != 0) return {value, {}, capacity};
    // Rounding alone must not show as a negative amount.
    const Real rounding = std::numeric_limits<Real>::epsilon() * sweep.form.inverse_scale;
    return {greater(value, T{value > -rounding ? T{} : value}), {}, capacity};
  }
  const Vector<T> push = acceleration<T>(sweep.flow, cell);
  const T volume = 1 / (1 + sweep.flow.compressibility * excess);
  return {excess,
          {momentum[0] * volume + push[0] / 2, momentum[1] * volume + push[1] / 2,
           momentum[2] * volume + push[2] / 2},
          capacity};
}

template <class Real>
ADVECTA_INLINE Sample<Real> sample_cell(const Sweep<Real>& sweep, int parity, const Cell& cell) {
  if (sweep.region.is_solid(cell)) return {};
  const MediumPlace place = MediumPlace::of(sweep, cell);
  const auto read = [&](int i) { return sweep.populations[sweep.layout.locate(parity, i, cell)]; };
  return sample_of(sweep, place.cell,
                   content_of<Real>(sweep, place, read, flow_in(sweep, parity, cell)));
}

/// The momentum that the flow brings to a cell, or the mean of the stored fluxes around it.
template <class Real>
ADVECTA_INLINE Vector<Real> velocity_on_links(const Sweep<Real>& sweep, int parity,
                                              const Cell& cell) {
  const MediumPlace place = MediumPlace::of(sweep, cell);
  const bool in_flow = sweep.kernel.weighting == Weighting::flow;
  Vector<Real> velocity{};
  for (int i = 1; i < sweep.layout.size; ++i) {
    Real weight = arriving_weight<Real>(sweep, place, i, in_flow, flow_in(sweep, parity, cell));
    if (!in_flow) weight = (weight + left_weight<Real>(sweep, place, i)) / 2;
    for (int axis = 0; axis < 3; ++axis)
      velocity[axis] += static_cast<Real>(sweep.layout.velocities()[i][axis]) * weight;
  }
  return velocity;
}

/// A cell's sample, in which a scalar has the velocity that carried it in the last step.
template <class Real>
ADVECTA_INLINE Sample<Real> probe_cell(const Sweep<Real>& sweep, int parity, const Cell& cell) {
  Sample<Real> sample = sample_cell(sweep, parity, cell);
  if (sweep.kernel.is_on_links()) {
    sample.velocity = velocity_on_links(sweep, parity, cell);
    return sample;
  }
  for (int axis = 0; axis < 3 && sweep.kind == Kind::scalar; ++axis) {
    const Real* field = sweep.scalar.velocity_field[axis];
    sample.velocity[axis] = field != nullptr
                                ? sweep.scalar.velocity_gain * field[sweep.layout.cell_index(cell)]
                                : sweep.scalar.velocity[axis];
  }
  return sample;
}

/// Sums and extremes over the fluid cells. A NaN anywhere shows in `total`.
struct Statistics {
  double total = 0;
  double capacity = 0;
  double min = std::numeric_limits<double>::infinity();
  double max = -std::numeric_limits<double>::infinity();
  Vector<double> velocity_sum{};
  double speed_square_sum = 0;
  double speed_square_max = 0;

  template <class Real>
  ADVECTA_INLINE static Statistics of(const Sample<Real>& sample) {
    const Vector<double> u{sample.velocity[0], sample.velocity[1], sample.velocity[2]};
    return {static_cast<double>(sample.value) * sample.capacity,
            sample.capacity,
            sample.value,
            sample.value,
            u,
            dot(u, u),
            dot(u, u)};
  }

  ADVECTA_INLINE friend Statistics operator+(Statistics a, const Statistics& b) {
    a.total += b.total;
    a.capacity += b.capacity;
    if (b.min < a.min) a.min = b.min;
    if (b.max > a.max) a.max = b.max;
    for (int axis = 0; axis < 3; ++axis) a.velocity_sum[axis] += b.velocity_sum[axis];
    a.speed_square_sum += b.speed_square_sum;
    if (b.speed_square_max > a.speed_square_max) a.speed_square_max = b.speed_square_max;
    return a;
  }
};

}  // namespace advecta::internal
