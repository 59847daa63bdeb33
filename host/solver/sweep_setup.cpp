#include "solver/sweep_setup.hpp"

#include <algorithm>
#include <cmath>

namespace advecta::internal {
namespace {

template <class Real, std::size_t size>
std::array<Real, size> rounded(const std::array<double, size>& values) {
  std::array<Real, size> result{};
  std::ranges::transform(values, result.begin(), [](double x) { return static_cast<Real>(x); });
  return result;
}

template <class Real, class Matrix>
Weights<Real> entries_of(const Matrix& matrix, const Pattern& pattern) {
  Weights<Real> weights{};
  for (int i = 0; i < pattern.count; ++i)
    weights[i] = static_cast<Real>(matrix[pattern.row[i]][pattern.column[i]]);
  return weights;
}

template <class Definition, class Real>
Collision<Real> collision_of(const Part& part) {
  using R = Relaxation<Definition>;
  CellValues rates{};
  for (int k = R::conserved; k < R::size; ++k) rates[k] = part.scheme.rate(k);
  const typename R::Matrix matrix = R::matrix(rates, part.scheme.parameters);
  Collision<Real> collision{entries_of<Real>(matrix, relaxation_pattern<Definition, false>)};
  if constexpr (Definition::kind == Kind::scalar) {
    collision.uniform = entries_of<Real>(
        R::at_velocity(matrix, part.form.on_links ? Vector<double>{} : part.velocity),
        relaxation_pattern<Definition, true>);
  }
  return collision;
}

bool has_two_rates(const Scheme& scheme) {
  const Model& model = *scheme.model;
  // A scheme that was written out and read again has the σ of its flux only to rounding.
  return std::ranges::all_of(model.relaxed_groups, [&](Group group) {
    const double shared = scheme.sigma[model.is_odd(group) ? Group::flux : Group::stress];
    return std::abs(scheme.sigma[group] / shared - 1) < 1e-14;
  });
}

/// The share of a moment's departure from equilibrium that a collision leaves.
double kept(const Scheme& scheme, Group group) {
  return (scheme.sigma[group] - 0.5) / (scheme.sigma[group] + 0.5);
}

template <class Real>
TwoRates<Real> two_rates_of(const Scheme& scheme) {
  const double even = kept(scheme, Group::stress);
  const double odd = kept(scheme, Group::flux);
  return {static_cast<Real>((even + odd) / 2), static_cast<Real>((even - odd) / 2)};
}

template <class Real>
PairRelaxation<Real> pair_relaxation_of(const Scheme& scheme, const Vector<double>& velocity) {
  const double even = kept(scheme, Group::stress);
  const double odd = kept(scheme, Group::flux);
  const CellValues w = scheme.weights(velocity);
  CellValues pulls{};
  for (int i = 1; i < scheme.model->size; i += 2) {
    pulls[i] = (1 - even) * (w[i] + w[i + 1]) / 2;
    pulls[i + 1] = (1 - odd) * (w[i] - w[i + 1]) / 2;
  }
  return {static_cast<Real>(even / 2), static_cast<Real>(odd / 2), rounded<Real>(pulls)};
}

/// τ = 1/2 + 3 (viscosity + constant² |S|), and |S| = 3 shear / 2τ.
template <class Real>
Cumulants<Real> cumulants_of(const Part& part) {
  const double time = part.scheme.sigma[Group::stress] + 0.5;
  const double constant = part.turbulence ? part.turbulence->constant : guard_constant;
  return {static_cast<Real>(time), static_cast<Real>(part.turbulence ? time : 0.5),
          static_cast<Real>(18 * constant * constant)};
}

/// The flow's collision takes 2|S|/3 from its shear.
template <class Real>
void add_eddy_diffusivity(const Turbulence& turbulence, const Scheme& scheme,
                          LinkForm<Real>& form) {
  // From σ = 1/2 on, no θ could add any. The scalar's own diffusivity is then far the greater.
  if (scheme.sigma[Group::flux] >= 0.499) return;
  form.sigma = static_cast<Real>(scheme.sigma[Group::flux]);
  form.eddy = static_cast<Real>(1.5 * std::pow(turbulence.constant, 2) / turbulence.schmidt /
                                scheme.transport_factor());
}

Drive drive_of(const Problem& problem, int index) {
  const Part& part = problem.parts[index];
  if (part.source != 0 || part.has_source_field || part.decay != 0 ||
      part.force != Vector<double>{} || part.has_force_field || part.buoyancy)
    return Drive::full;
  const auto reads_momentum = [](const Part& p) {
    return p.carrier == Carrier::flow && !p.form.on_links;
  };
  const std::optional<Buoyancy>& buoyancy = problem.parts.front().buoyancy;
  const bool is_coupled = part.is_flow()
                              ? std::ranges::any_of(problem.parts, reads_momentum)
                              : (part.carrier != Carrier::uniform && !part.form.on_links) ||
                                    (buoyancy && buoyancy->part == index);
  return is_coupled ? Drive::coupled : Drive::none;
}

/// The most special one that will do. A device may take a more general one.
KernelSpec choose_kernel(const Problem& problem, int index) {
  const Part& part = problem.parts[index];
  KernelSpec spec{part.scheme.model->index, Operator::moments, Weighting::none,
                  drive_of(problem, index)};
  if (part.form.on_links)
    spec.weighting = part.has_weights_of_flow() ? Weighting::flow : Weighting::steady;
  if (part.scheme.model->is_still()) spec.weighting = Weighting::still;
  if (part.scheme.by_cumulants) {
    spec.collision = Operator::cumulants;
  } else if (part.has_cell_rates) {
    spec.collision = Operator::cell_rates;
  } else if (!part.is_flow() && !part.turbulence && has_two_rates(part.scheme)) {
    spec.collision = Operator::two_rates;
  }
  return spec;
}

}  // namespace

Layout make_layout(const Model& model, const Grid& grid, Index pitch, int value_bytes) {
  const Vector<int>& cells = grid.cells;
  Layout layout;
  layout.cells = cells;
  layout.model = model.index;
  layout.size = model.size;
  layout.pitch = pitch;

  layout.plane_stride = pitch * cells[1];
  layout.cell_values = grid.fluid ? grid.fluid->count() : layout.plane_stride * cells[2];

  // Slots a whole number of pages apart would all compete for the same cache sets.
  const Index page = 4096 / value_bytes;
  const Index stagger = 384 / value_bytes;
  const Index slot_stride = layout.slot_stride =
      (layout.cell_values + page - 1) / page * page + stagger;
  layout.entries = slot_stride * model.size;
  for (int i = 0; i < model.size; ++i) {
    layout.reach = std::max(layout.reach, model.velocities[i][0]);
    layout.link_offset[0][i] = i * slot_stride;
    layout.link_offset[1][i] = opposite(i) * slot_stride;
  }
  return layout;
}

template <class Real>
Collision<Real> make_collision(const Part& part) {
  static constexpr auto makers =
      tabulate_models([]<class Definition>(Definition) { return collision_of<Definition, Real>; });
  Collision<Real> collision = makers[part.scheme.model->index](part);
  if (!part.is_flow()) collision.pairs = pair_relaxation_of<Real>(part.scheme, part.velocity);
  return collision;
}

template <class Real>
Sweep<Real> make_sweep(const Problem& problem, int index, Index pitch) {
  const Part& part = problem.parts[index];
  const Grid& grid = problem.grid;
  const Model& model = *part.scheme.model;
  Sweep<Real> sweep;
  sweep.layout = make_layout(model, grid, pitch, sizeof(Real));
  sweep.region = grid.region(part.periodic);
  sweep.region.solid = nullptr;
  sweep.region.pitch = pitch;
  sweep.own_rows = grid.own_rows();
  sweep.kernel = choose_kernel(problem, index);
  sweep.kind = model.kind;

  sweep.scalar.velocity = rounded<Real>(part.velocity);
  sweep.scalar.source = static_cast<Real>(part.source);
  sweep.scalar.decay = static_cast<Real>(part.decay);
  sweep.scalar.decay_damping =
      static_cast<Real>(part.value_is_at_rest ? 1 : 1 / (1 + part.decay / 2));
  sweep.form.value_is_at_rest = part.value_is_at_rest;
  sweep.flow.force = rounded<Real>(part.force);
  sweep.flow.compressibility = part.is_incompressible ? 0 : 1;
  if (part.buoyancy) {
    sweep.flow.buoyancy = rounded<Real>(part.buoyancy->acceleration);
    sweep.flow.reference = static_cast<Real>(part.buoyancy->reference);
  }
  if (part.scheme.by_cumulants) sweep.flow.cumulants = cumulants_of<Real>(part);
  if (part.turbulence && !part.is_flow())
    add_eddy_diffusivity(*part.turbulence, part.scheme, sweep.form);

  if (part.form.on_links) sweep.form.rates = two_rates_of<Real>(part.scheme);
  sweep.form.low = static_cast<Real>(part.form.bounds().least);
  sweep.form.high = static_cast<Real>(part.form.bounds().most);
  const int exponent =
      std::clamp(std::ilogb(part.form.magnitude), std::numeric_limits<Real>::min_exponent,
                 std::numeric_limits<Real>::max_exponent - 4);
  sweep.form.scale = std::ldexp(Real{1}, -exponent);
  sweep.form.inverse_scale = std::ldexp(Real{1}, exponent);

  return sweep;
}

template Collision<float> make_collision(const Part&);
template Collision<double> make_collision(const Part&);
template Sweep<float> make_sweep(const Problem&, int, Index);
template Sweep<double> make_sweep(const Problem&, int, Index);

}  // namespace advecta::internal
