#include "simulation/simulation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "advecta/error.hpp"
#include "core/layers.hpp"
#include "core/q_criterion.hpp"
#include "plan/replan.hpp"
#include "simulation/head_start.hpp"
#include "simulation/initial_fields.hpp"
#include "simulation/initial_state.hpp"

namespace advecta::internal {

Simulation::Simulation(Plan plan, const Backend& backend)
    : plan_(std::make_unique<Plan>(std::move(plan))),
      solver_(backend.make_solver(plan_->problem())),
      precision_(backend.precision(plan_->setup.precision)),
      supplies_(plan_->parts.size()) {
  // The sides that the weights are made of go before the populations take their memory.
  for (int part = 0; part < std::ssize(plan_->parts); ++part) update_weights(part, 0);
  const Field flow_velocity = plan_->setup.flow ? start_flow(*plan_->setup.flow) : Field();
  for (int i = 0; i < std::ssize(plan_->setup.scalars); ++i) start_scalar(i, flow_velocity);
  start_boundaries();
}

Simulation::Simulation(Plan plan, const Backend& backend, const CheckpointReader& checkpoint,
                       Index step)
    : plan_(std::make_unique<Plan>(std::move(plan))),
      solver_(backend.make_solver(plan_->problem())),
      precision_(backend.precision(plan_->setup.precision)),
      supplies_(plan_->parts.size()),
      step_(step) {
  const Grid& grid = plan_->setup.grid;
  const std::vector<Part> parts = plan_->problem().parts;
  const auto count = static_cast<int>(parts.size());
  for (int part = 0; part < count; ++part) {
    update_weights(part, -0.5);
    solver_->load(part,
                  [&](Index row, std::span<double> f) { checkpoint.read_row(part, grid, row, f); });
    if (parts[part].carrier == Carrier::field && !parts[part].form.on_links) update_velocity(part);
    if (parts[part].has_source_field) update_source(part);
  }
  if (parts.front().buoyancy)
    solver_->set_input(0, Input::buoyant_scalar, checkpoint.read_field(count, grid, 1));
  start_boundaries();
}

std::vector<int> Simulation::state_arrays() const {
  std::vector<int> arrays;
  for (const Part& part : plan_->problem().parts) arrays.push_back(part.scheme.model->size);
  if (plan_->solver_part(0).buoyancy) arrays.push_back(1);
  return arrays;
}

void Simulation::save(const CheckpointWriter& checkpoint) {
  const auto count = static_cast<int>(plan_->parts.size());
  for (int part = 0; part < count; ++part) {
    solver_->save(
        part, [&](Index row, std::span<const double> f) { checkpoint.write_row(part, row, f); });
  }
  if (plan_->solver_part(0).buoyancy) checkpoint.write_field(count, solver_->buoyant_scalar());
}

void Simulation::start_boundaries() {
  boundaries_.resize(plan_->parts.size());
  for (int part = 0; part < std::ssize(boundaries_); ++part) {
    supplies_[part] += std::abs(plan_->solver_part(part).source);
    if (plan_->setup.has_boundaries(plan_->setup.part(part))) build_links(part);
    widen_bounds(part);
  }
}

/// Returns the initial velocity.
Field Simulation::start_flow(const FlowCase& flow) {
  const Case& setup = plan_->setup;
  const Part part = plan_->solver_part(0);
  Field density = initial_density(*plan_, flow);
  Field velocity = initial_velocity(flow, setup.grid, 1 / plan_->units.speed(), setup.precision);

  if (flow.divergence_free == true) fit_to_inlets(*plan_, flow, velocity);
  velocity = std::move(velocity).as_stored(setup.grid);
  const bool has_head_start = plan_->parts.front().has_head_start;
  if (has_head_start) give_head_start(*plan_, density, velocity);

  Field buoyant;
  if (flow.buoyancy) {
    buoyant =
        initial_values(*plan_, plan_->part_of_scalar(flow.buoyancy->scalar)).as_stored(setup.grid);
    solver_->set_input(0, Input::buoyant_scalar, buoyant);
  }
  // The populations carry the velocity less half a step's acceleration.
  const auto shift = [&](double steps) {
    if (part.force == Vector<double>{} && !part.buoyancy) return;
    update_values(velocity, [&](Index i, double u) {
      double push = part.force[i % 3];
      if (part.buoyancy)
        push += part.buoyancy->acceleration[i % 3] * (buoyant[i / 3] - part.buoyancy->reference);
      return u + steps * push;
    });
  };
  shift(-0.5);
  const Regime& regime = plan_->parts.front().regime;
  solver_->load(0, initial_populations(
                       part.scheme, has_head_start ? Start::equilibrium : flow.start,
                       {&density, &velocity, regime.uniform ? regime.velocity : Vector<double>{},
                        setup.grid.region(part.periodic)}));
  shift(0.5);
  return velocity;
}

void Simulation::start_scalar(int index, const Field& flow_velocity) {
  const int part = plan_->part_of_scalar(index);
  Field values = initial_values(*plan_, part).as_stored(plan_->setup.grid);
  if (plan_->parts[part].has_head_start) give_head_start(*plan_, part, values);
  load_scalar(part, std::move(values), flow_velocity);
}

/// `values` are less the background.
void Simulation::load_scalar(int number, Field values, const Field& flow_velocity) {
  const ScalarCase& scalar = *plan_->scalar_of_part(number);
  const Part part = plan_->solver_part(number);
  const Grid& grid = plan_->setup.grid;
  values = std::move(values).as_stored(grid);
  if (part.form.on_links) {
    if (part.has_source_field) update_source(number);
    const InitialFields fields{&values, nullptr,
                               is_trivial(plan_->setup, scalar) ? part.velocity : Vector<double>{},
                               grid.region(part.periodic)};
    solver_->load(number, initial_values_on_links(part.scheme, scalar.start, fields));
    solver_->set_values(number, values);
    return;
  }
  Field sum = std::move(values);

  // The populations sum to the value less half a step's production.
  sum.rescale(1 + part.decay / 2, -part.source / 2);
  if (part.has_source_field) {
    const Field source = update_source(number).as_stored(grid);
    update_values(sum, [&](Index i, double value) { return value - source[i] / 2; });
  }

  InitialFields fields{&sum, nullptr, part.velocity, grid.region(part.periodic)};
  const Field velocity =
      part.carrier == Carrier::field ? update_velocity(number).as_stored(grid) : Field();
  if (part.carrier != Carrier::uniform) {
    const Regime& regime = plan_->parts[number].regime;
    fields.velocity = part.carrier == Carrier::flow ? &flow_velocity : &velocity;
    fields.background = regime.uniform ? regime.velocity : Vector<double>{};
  }
  solver_->load(number, initial_populations(part.scheme, scalar.start, fields));
}

/// Gives the solver the velocity of this moment, and returns it.
Field Simulation::update_velocity(int part) {
  Field velocity = plan_->scalar_of_part(part)->velocity.at_centres(
      plan_->setup.grid, time(), 1 / plan_->units.speed(), plan_->setup.precision);
  solver_->set_input(part, Input::velocity, velocity);
  return velocity;
}

/// Gives the solver the stored weights of a moment, if the part has any.
void Simulation::update_weights(int part, double steps_ahead) {
  if (plan_->solver_part(part).weighting() != Weighting::stored) return;
  StoredVelocity& velocity =
      unsteady_velocities_.try_emplace(part, *plan_, part, precision_).first->second;
  const double steps = std::max(0.0, static_cast<double>(step_) + steps_ahead);
  const LinkWeights weights = velocity.weights_at(steps * plan_->units.time);
  plan_->parts[part].carriage.sides.reset();
  if (!plan_->scalar_of_part(part)->velocity.is_unsteady()) unsteady_velocities_.erase(part);
  solver_->set_weights(part, weights);
}

/// The bounds take in what the boundaries and the source have pulled towards so far.
void Simulation::widen_bounds(int part) {
  ScalarForm& form = plan_->parts[part].form;
  if (!form.bounded) return;
  form.reach = form.reach + ValueRange::pushed_by(plan_->solver_part(part).source);
  if (boundaries_[part]) form.reach = form.reach + boundaries_[part]->given_values();
  form.reach = plan_->setup.grid.ranks().sum(form.reach);
  solver_->set_bounds(part, form.bounds());
}

Field Simulation::update_source(int part) {
  Field source = sample(plan_->scalar_of_part(part)->source, plan_->setup.grid, time(),
                        plan_->units.time, plan_->setup.precision);
  solver_->set_input(part, Input::source, source);
  const auto [least, most] = source.visit([](auto values) {
    const auto [low, high] = std::ranges::minmax(values);
    return ValueRange{low, high};
  });
  supplies_[part] = std::max({supplies_[part], -least, most});
  ValueRange& reach = plan_->parts[part].form.reach;
  reach = reach + ValueRange::pushed_by(least) + ValueRange::pushed_by(most);
  return source;
}

/// A link meets its boundary halfway through the step.
void Simulation::build_links(int part) {
  boundaries_[part] = std::make_unique<LinkBuilder>(*plan_, part, solver_->is_sparse());
  const Links& links = boundaries_[part]->build(time() + plan_->units.time / 2);
  solver_->set_links(part, links);
  for (const Links::Link& link : links.links) note_supply(part, link.constant);
  for (const Links::Exchange& exchange : links.exchanges) note_supply(part, exchange.amount);
}

void Simulation::update_links(int part) {
  if (!boundaries_[part] || boundaries_[part]->links().unsteady.empty()) return;
  const Links& links = boundaries_[part]->update(time() + plan_->units.time / 2);
  solver_->update_links(part, links);
  for (const int number : links.unsteady)
    note_supply(part, links.exchanges.empty() ? links.links[number].constant
                                              : links.exchanges[number].amount);
}

void Simulation::note_supply(int part, double amount) {
  supplies_[part] = std::max(supplies_[part], max_populations * std::abs(amount));
}

void Simulation::update_unsteady_inputs() {
  for (int i = 0; i < std::ssize(plan_->setup.scalars); ++i) {
    const ScalarCase& scalar = plan_->setup.scalars[i];
    const bool on_links = plan_->parts[plan_->part_of_scalar(i)].form.on_links;
    if (scalar.velocity.is_unsteady() && !on_links) update_velocity(plan_->part_of_scalar(i));
    if (scalar.source.is_unsteady()) update_source(plan_->part_of_scalar(i));
  }
}

void Simulation::set_velocity(int scalar, const Velocity& velocity) {
  const int number = plan_->part_of_scalar(scalar);
  const ScalarForm before = plan_->parts[number].form;
  replan_velocity(*plan_, scalar, velocity);
  const Part part = plan_->solver_part(number);
  // In another form the populations mean something else, so they start again from the values.
  const bool starts_again =
      part.form.on_links != before.on_links || part.form.background != before.background;
  Field values = starts_again ? solver_->observe(number, Observable::value) : Field();
  solver_->change(number, part);
  unsteady_velocities_.erase(number);
  update_weights(number, 0);
  if (starts_again) {
    load_scalar(
        number,
        with_offset(std::move(values), before.background - part.form.background, plan_->setup.grid),
        {});
    statistics_.erase(number);
  } else if (part.carrier == Carrier::field && !part.form.on_links) {
    update_velocity(number);
  }
  if (boundaries_[number]) build_links(number);
  widen_bounds(number);
}

const Statistics& Simulation::statistics(int part) {
  if (statistics_.contains(part)) return statistics_[part];
  Statistics& result = statistics_[part] = solver_->statistics(part);
  const double background = plan_->parts[part].form.background;
  result.total += background * result.capacity;
  result.min += background;
  result.max += background;
  return result;
}

void Simulation::advance(Index steps) {
  const Index stride = plan_->setup.is_unsteady() ? 1 : steps;
  for (const Index end = step_ + steps; step_ < end;) {
    for (int part = 0; part < std::ssize(boundaries_) && plan_->setup.is_unsteady(); ++part) {
      update_links(part);
      widen_bounds(part);
      if (unsteady_velocities_.contains(part)) update_weights(part, 0.5);
    }
    solver_->advance(stride);
    step_ += stride;
    statistics_.clear();
    update_unsteady_inputs();
  }
}

LaterField Simulation::later_field(const std::string& name) {
  const Units& units = plan_->units;
  const Grid& grid = plan_->setup.grid;
  for (int i = 0; i < std::ssize(plan_->setup.scalars); ++i) {
    if (plan_->setup.scalars[i].name != name) continue;
    const int part = plan_->part_of_scalar(i);
    return later([values = solver_->observe_later(part, Observable::value, {}),
                  background = plan_->parts[part].form.background,
                  &grid]() mutable { return with_offset(values.get(), background, grid); });
  }
  if (plan_->setup.flow) {
    if (name == "density")
      return solver_->observe_later(0, Observable::value, {units.density, units.density});
    if (name == "velocity") return solver_->observe_later(0, Observable::velocity, {units.speed()});
    if (name == "vorticity")
      return solver_->observe_later(0, Observable::vorticity, {1 / units.time});
    if (name == q_field_name) {
      return later([velocity = solver_->observe_later(0, Observable::velocity, {1 / units.time}),
                    periodic = plan_->solver_part(0).periodic,
                    &grid]() mutable { return q_criterion(velocity.get(), grid, periodic); });
    }
  }
  if (grid.solid && name == "solid") {
    return later([&grid] {
      Field solid = Field::stored_like(grid, 1, Precision::float32);
      solid.set_solid_value(1);
      if (!solid.is_sparse()) std::ranges::copy(*grid.solid, solid.as<float>().begin());
      return solid;
    });
  }
  throw InputError(fmt::format("the case has no field '{}'; it has: {}", name,
                               fmt::join(plan_->setup.field_names(), ", ")));
}

}  // namespace advecta::internal
