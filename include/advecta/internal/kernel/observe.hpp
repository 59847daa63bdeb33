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
  Real value = 0;
  Vector<Real> velocity{};
  Real capacity = 1;  ///< of a scalar: the cell holds capacity · value
};

/// `sum` is Σ f and `momentum` Σ c f, before the collision.
template <class Real>
ADVECTA_INLINE Sample<Real> sample_from_moments(const Sweep<Real>& sweep, Index cell, Real sum,
                                                const Vector<Real>& momentum) {
  if (sweep.kind == Kind::scalar) return {sum + production(sweep.scalar, sum, cell) / 2, {}};
  const Vector<Real> push = acceleration<Real>(sweep.flow, cell);
  const Real volume = 1 / (1 + sum);
  return {sum,
          {momentum[0] * volume + push[0] / 2, momentum[1] * volume + push[1] / 2,
           momentum[2] * volume + push[2] / 2}};
}

/// `rest` is h₀, and `excess` is Σ F (h − h₀).
template <class Real>
ADVECTA_INLINE Sample<Real> sample_from_links(const Sweep<Real>& sweep, Index cell, Real rest,
                                              Real excess, Real capacity) {
  const Real mean = excess / capacity;
  return {
      rest + (mean + production(sweep.scalar, rest + mean, cell, 1 / capacity) / 2), {}, capacity};
}

template <class Real>
ADVECTA_INLINE Sample<Real> sample_on_links(const Sweep<Real>& sweep, int parity,
                                            const Cell& cell) {
  const Layout& layout = sweep.layout;
  const Real rest = sweep.populations[layout.locate(parity, 0, cell)];
  Real excess = 0;
  for (int i = 1; i < layout.size; ++i) {
    excess += arrived_weight(sweep, sweep.form.arriving, parity, i, cell) *
              (sweep.populations[layout.locate(parity, i, cell)] - rest);
  }
  const Index index = layout.cell_index(cell);
  const Materials<Real>& materials = sweep.form.materials;
  const bool has_flow = sweep.form.flow != nullptr && !materials.is_walled(index, 0);
  Real density = 0;
  for (int i = 0; i < layout.size && has_flow; ++i)
    density += sweep.form.flow[layout.locate(parity, i, cell)];
  return sample_from_links(sweep, index, rest, excess, materials.capacity_of(index) + density);
}

/// The momentum that the flow brings to a cell, or the mean of the stored fluxes around it.
template <class Real>
ADVECTA_INLINE Vector<Real> velocity_on_links(const Sweep<Real>& sweep, int parity,
                                              const Cell& cell) {
  const Layout& layout = sweep.layout;
  const StoredWeights<Real>& weights = sweep.form.arriving;
  Vector<Real> velocity{};
  for (int i = 1; i < layout.size; ++i) {
    const Vector<int>& c = layout.velocities[i];
    Real weight = arrived_weight(sweep, weights, parity, i, cell);
    if (sweep.form.flow == nullptr)
      weight = (weight + leaving_weight<Real>(weights, i, c, weights.offset(layout, cell))) / 2;
    for (int axis = 0; axis < 3; ++axis) velocity[axis] += static_cast<Real>(c[axis]) * weight;
  }
  return velocity;
}

template <class Real>
ADVECTA_INLINE Sample<Real> sample_cell(const Sweep<Real>& sweep, int parity, const Cell& cell) {
  if (sweep.region.is_solid(cell)) return {};
  if (sweep.form.weighting != Weighting::none) return sample_on_links(sweep, parity, cell);
  const Layout& layout = sweep.layout;
  Real sum = 0;
  Vector<Real> momentum{};
  for (int i = 0; i < layout.size; ++i) {
    const Real f = sweep.populations[layout.locate(parity, i, cell)];
    sum += f;
    for (int axis = 0; axis < 3; ++axis) {
      momentum[axis] += static_cast<Real>(layout.velocities[i][axis]) * f;
    }
  }
  return sample_from_moments(sweep, layout.cell_index(cell), sum, momentum);
}

/// A cell's sample, in which a scalar has the velocity that carried it in the last step.
template <class Real>
ADVECTA_INLINE Sample<Real> probe_cell(const Sweep<Real>& sweep, int parity, const Cell& cell) {
  Sample<Real> sample = sample_cell(sweep, parity, cell);
  if (sweep.form.weighting != Weighting::none) {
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
