// From populations to the quantities that a user sees, in lattice units.
#pragma once

#include <cmath>
#include <limits>

#include "advecta/internal/kernel/drive.hpp"

namespace advecta::internal {

enum class Observable {
  value,  ///< of a scalar; for a flow, ρ − 1
  velocity,
  vorticity,
};

template <class Real>
struct Sample {
  Real value = 0;
  Vector<Real> velocity{};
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

template <class Real>
ADVECTA_INLINE Sample<Real> sample_cell(const Sweep<Real>& sweep, int parity, const Cell& cell) {
  if (sweep.region.is_solid(cell)) return {};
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
  for (int axis = 0; axis < 3 && sweep.kind == Kind::scalar; ++axis) {
    const Real* field = sweep.scalar.velocity_field[axis];
    sample.velocity[axis] =
        field != nullptr ? field[sweep.layout.cell_index(cell)] : sweep.scalar.velocity[axis];
  }
  return sample;
}

/// Sums and extremes over the fluid cells. A NaN anywhere shows in `total`.
struct Statistics {
  double total = 0;
  double min = std::numeric_limits<double>::infinity();
  double max = -std::numeric_limits<double>::infinity();
  Vector<double> velocity_sum{};
  double speed_square_sum = 0;
  double speed_square_max = 0;

  template <class Real>
  ADVECTA_INLINE static Statistics of(const Sample<Real>& sample) {
    const Vector<double> u{sample.velocity[0], sample.velocity[1], sample.velocity[2]};
    return {sample.value, sample.value, sample.value, u, dot(u, u), dot(u, u)};
  }

  ADVECTA_INLINE friend Statistics operator+(Statistics a, const Statistics& b) {
    a.total += b.total;
    if (b.min < a.min) a.min = b.min;
    if (b.max > a.max) a.max = b.max;
    for (int axis = 0; axis < 3; ++axis) a.velocity_sum[axis] += b.velocity_sum[axis];
    a.speed_square_sum += b.speed_square_sum;
    if (b.speed_square_max > a.speed_square_max) a.speed_square_max = b.speed_square_max;
    return a;
  }
};

}  // namespace advecta::internal
