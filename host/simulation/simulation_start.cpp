// The members of a simulation that give it its first state.
#include <fmt/format.h>

#include "advecta/error.hpp"
#include "core/threshold.hpp"
#include "expression/interval.hpp"
#include "simulation/initial_fields.hpp"
#include "simulation/initial_state.hpp"
#include "simulation/simulation.hpp"
#include "simulation/sources.hpp"

namespace advecta::internal {
namespace {

/// A source moves the bounds by at most this in a step. Nothing if they need not follow it, and
/// just give way. They must where a stream brings in fronts that diffusion does not smooth.
/// `steady` is the range of a source that does not depend on time.
std::optional<ValueRange> growth_of_bounds(const Plan& plan, const ScalarCase& scalar,
                                           ValueRange steady) {
  const PartPlan& part = plan.parts[scalar.index];
  const PartDomain& own = plan.domain->of(scalar);
  const double speed = part.regime.top_speed() * own.least_capacity() * plan.units.speed();
  if (!part.form.bounded || !scalar.has_source() || scalar.reacts() || takes_rounds(plan.method) ||
      plan.setup().time.until_steady || !scalar.boundaries.has_faces() ||
      !exceeds(cell_peclet(*plan.domain, scalar, speed), 2))
    return std::nullopt;
  ValueRange added = steady + ValueRange::of(0);
  if (scalar.has_unsteady_source()) {
    const std::optional<Expression> formula = scalar.source.expression();
    if (!formula || !scalar.injections.empty()) return std::nullopt;
    added = added + enclose(*formula * plan.units.time, std::bind_front(range_in, own.grid));
  }
  if (!std::isfinite(added.width())) return std::nullopt;
  return ValueRange{added.least / own.least_capacity(), added.most / own.least_capacity()};
}

}  // namespace

/// The sources of the scalars, and the force on the flow.
void Simulation::start_sources() {
  const Case& setup = plan_->setup();
  if (setup.flow && setup.flow->varying_force)
    solver_->set_input(0, Input::force,
                       sample(*setup.flow->varying_force, plan_->grid(), time(),
                              1 / plan_->units.acceleration(), setup.precision));
  for (const ScalarCase& scalar : setup.scalars) {
    const int part = scalar.index;
    const PartPlan& planned = plan_->parts[part];
    ValueRange added = ValueRange::of(plan_->problem.parts[part].source);
    if (scalar.has_source_field() && !scalar.has_unsteady_source() && !scalar.reacts()) {
      const Field source = steady_source(*plan_, scalar);
      solver_->set_input(part, Input::source, source);
      added = range_of(source, plan_->domain_of(part).grid);
    }
    supplies_[part] =
        std::max({-added.least, added.most, planned.values.supply_bound * plan_->units.time});
    if (const std::optional<ValueRange> growth = growth_of_bounds(*plan_, scalar, added)) {
      keeper_->growths[part] = *growth;
    } else {
      forms_[part].reach = forms_[part].reach + planned.values.pushed_by_formulas +
                           ValueRange::pushed_by(added.least) + ValueRange::pushed_by(added.most);
    }
    if (scalar.boundaries.any_condition(&Condition::reaction)) build_links(part);
  }
  try {
    if (std::ranges::any_of(setup.scalars, &ScalarCase::reacts))
      reactions_ = std::make_unique<Reactions>(plan_, boundaries_);
    start_programs(*plan_, reactions_.get(), live_media_, *keeper_, *solver_);
  } catch (const InputError& error) {
    throw InputError(
        fmt::format("scalars: their sources, injections and fluxes cannot be evaluated, because {}",
                    error.what()));
  }
}

void Simulation::start_boundaries() {
  for (int part = 0; part < std::ssize(boundaries_); ++part) {
    if (plan_->setup().has_boundaries(plan_->setup().part(part)) && !boundaries_[part])
      build_links(part);
    widen_bounds(part);
  }
  if (takes_rounds(method_)) plan_->setup().flow ? start_flow_rounds() : start_scalar_rounds();
  following_media_.clear();
}

void Simulation::load_initial_state() {
  const Field flow_velocity = plan_->setup().flow ? start_flow(*plan_->setup().flow) : Field();
  for (const ScalarCase& scalar : plan_->setup().scalars)
    load_scalar(scalar.index, initial_values(*plan_, scalar.index), flow_velocity);
}

/// Returns the initial velocity.
Field Simulation::start_flow(const FlowCase& flow) {
  const Case& setup = plan_->setup();
  const Part& part = plan_->problem.parts[0];
  Field density = initial_density(*plan_, flow);
  Field velocity = initial_velocity(flow, plan_->grid(), 1 / plan_->units.speed(), setup.precision);

  if (plan_->fits_inlets) fit_to_inlets(*plan_, solver_->arrays(), velocity);
  if (plan_->starts_disturbed && (method_ == Method::plain || flow.buoyancy))
    disturb(*plan_, velocity);

  Field buoyant;
  if (flow.buoyancy) {
    buoyant = initial_values(*plan_, setup.scalars[flow.buoyancy->scalar].index);
    solver_->set_input(0, Input::buoyant_scalar, buoyant);
  }
  const Field force = flow.varying_force ? sample(*flow.varying_force, plan_->grid(), 0,
                                                  1 / plan_->units.acceleration(), setup.precision)
                                         : Field();
  // The populations carry the velocity less half a step's acceleration.
  const auto shift = [&](double steps) {
    if (part.force == Vector<double>{} && !part.buoyancy && force.empty()) return;
    update_values(velocity, [&](Index i, double u) {
      double push = force.empty() ? part.force[i % 3] : force[i];
      if (part.buoyancy)
        push += part.buoyancy->acceleration[i % 3] * (buoyant[i / 3] - part.buoyancy->reference);
      return u + steps * push;
    });
  };
  shift(-0.5);
  const Regime& regime = plan_->parts.front().regime;
  solver_->load(0, initial_populations(
                       part.scheme, flow.start,
                       {&density, &velocity, regime.uniform ? regime.velocity : Vector<double>{},
                        plan_->grid().region(part.periodic)}));
  shift(0.5);
  return velocity;
}

/// `values` are less the background.
void Simulation::load_scalar(int number, Field values, const Field& flow_velocity) {
  const ScalarCase& scalar = *plan_->scalar_of_part(number);
  const Part& part = plan_->problem.parts[number];
  const Grid& grid = plan_->grid();

  if (part.form.on_links) {
    const InitialFields fields{
        &values, nullptr, is_trivial(plan_->setup(), scalar) ? part.velocity : Vector<double>{},
        grid.region(part.periodic)};
    solver_->load(
        number, initial_values_on_links(part.scheme,
                                        part.settles ? Start::equilibrium : scalar.start, fields));
    if (!part.settles) solver_->set_values(number, values);
    return;
  }
  Field sum = std::move(values);

  // The populations sum to the value less half a step's production.
  sum.rescale(1 + part.decay / 2, -part.source / 2);
  if (part.has_source_field) {
    const Field source = solver_->source(number, false);
    update_values(sum, [&](Index i, double value) { return value - source[i] / 2; });
  }

  InitialFields fields{&sum, nullptr, part.velocity, grid.region(part.periodic)};
  const Field velocity = part.carrier == Carrier::field ? update_velocity(number) : Field();
  if (part.carrier != Carrier::uniform) {
    const Regime& regime = plan_->parts[number].regime;
    fields.velocity = part.carrier == Carrier::flow ? &flow_velocity : &velocity;
    fields.background = regime.uniform ? regime.velocity : Vector<double>{};
  }
  solver_->load(number, initial_populations(part.scheme, scalar.start, fields));
}

}  // namespace advecta::internal
