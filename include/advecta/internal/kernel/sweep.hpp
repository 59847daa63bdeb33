// All that a kernel needs to know to advance one set of populations.
#pragma once

#include "advecta/internal/kernel/difference.hpp"
#include "advecta/internal/kernel/kernel_spec.hpp"
#include "advecta/internal/kernel/layout.hpp"
#include "advecta/internal/kernel/link_form.hpp"
#include "advecta/internal/kernel/links.hpp"
#include "advecta/internal/lattice/relaxation.hpp"

namespace advecta::internal {

/// The entries of a `Relaxation`, in the order of their `Pattern`.
template <class Real>
using Weights = std::array<Real, Pattern::capacity>;

/// The collision of a scalar in a uniform velocity, if its scheme has one rate for the even moments
/// and one for the odd. collide_two_rates.hpp says what the numbers mean.
template <class Real>
struct PairRelaxation {
  Real even = 0;
  Real odd = 0;
  std::array<Real, max_populations> pulls{};
};

template <class Real>
struct Collision {
  Weights<Real> general{};
  Weights<Real> uniform{};  ///< of a scalar, at its uniform velocity
  PairRelaxation<Real> pairs;
};

/// What acts on a scalar. Arrays have one value for each cell, and are null when not in use.
template <class Real>
struct ScalarDrive {
  Vector<Real> velocity{};
  Vector<const Real*> velocity_field{};
  Real velocity_gain = 1;  ///< on the field, at this moment
  Real source = 0;
  const Real* source_field = nullptr;
  Real decay = 0;
  Real decay_damping = 1;     ///< 1 / (1 + decay/2)
  Real* value_out = nullptr;  ///< for buoyancy
};

/// A flow with the cumulant collision relaxes its shear stress in the time
/// τ = max(least, (base + √(base² + eddy · shear)) / 2).
template <class Real>
struct Cumulants {
  Real least = 1;
  Real base = 1;
  Real eddy = 0;
};

/// What acts on the flow: the acceleration is `force + buoyancy · (scalar − reference)`.
template <class Real>
struct FlowDrive {
  Vector<Real> force{};
  Vector<const Real*> force_field{};  ///< in its place, if the force varies
  Vector<Real> buoyancy{};
  Real reference = 0;
  /// Zero for the equilibrium of He and Luo (1997), in which the inertia is that of the mean
  /// density.
  Real compressibility = 1;
  const Real* scalar = nullptr;
  Vector<Real*> momentum_out{};  ///< carries the scalars in the plain form
  /// A GPU keeps the populations that arrived here, for the scalars in the link form. It has an
  /// array of cells for each.
  Real* arrived = nullptr;
  Cumulants<Real> cumulants;
};

template <class Real>
struct Sweep {
  Layout layout;
  /// In the host's memory. A GPU keeps a copy in its constant memory.
  const Collision<Real>* collision = nullptr;
  ScalarDrive<Real> scalar;
  FlowDrive<Real> flow;
  LinkForm<Real> form;
  /// Solid cells are skipped where that saves time. Nobody reads what they hold.
  Region region;
  /// The other rows are ghosts of a neighbouring rank's.
  Range own_rows;
  LinkTable<Real> links;
  /// A flow stores its populations less their values at rest, so that weak flows keep their digits.
  View<Real> populations = nullptr;
  KernelSpec kernel;
  Kind kind = Kind::scalar;
};

}  // namespace advecta::internal
