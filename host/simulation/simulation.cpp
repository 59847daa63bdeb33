#include "simulation/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "advecta/error.hpp"
#include "parallel/threads.hpp"
#include "plan/case_survey.hpp"
#include "plan/replan.hpp"
#include "simulation/initial_state.hpp"

namespace advecta::internal {
namespace {

/// value ← change(index, value)
template <class Change>
void update(Field& field, Change change) {
  field.visit([&]<class Real>(std::span<Real> values) {
    parallel_for(field.size(),
                 [&](Index i) { values[i] = static_cast<Real>(change(i, values[i])); });
  });
}

/// ρ − 1 in lattice units, with the pressure folded in.
Field initial_density(const Plan& plan, const FlowCase& flow) {
  const Grid& grid = plan.setup.grid;
  const Units& units = plan.units;
  const double sound_square =
      plan.problem.parts[0].scheme.temperature() * std::pow(units.speed(), 2);
  std::vector<VortexOnGrid> vortices;
  for (const Vortex& vortex : flow.vortices) vortices.emplace_back(vortex, grid);

  Field field(grid.cells, 1, plan.setup.precision);
  parallel_for(
      row_count(grid.cells), [&, density = flow.density, pressure = flow.pressure,
                              values = std::vector<double>(grid.cells[0])](Index row) mutable {
        for (Cell cell = first_cell_of_row(grid.cells, row); cell[0] < grid.cells[0]; ++cell[0]) {
          values[cell[0]] = 0;
          if (grid.is_solid(dense_index(grid.cells, cell))) continue;
          const Vector<double> position = grid.centre(cell);
          double swirl = 0;
          for (const VortexOnGrid& vortex : vortices) swirl += vortex.kinematic_pressure(cell);
          const double base =
              (density(position, 0) + pressure(position, 0) / sound_square) / units.density;
          if (!(base > 0)) {
            throw InputError(
                fmt::format("flow.initial: density and pressure leave no positive density "
                            "at ({:g})",
                            fmt::join(position, ", ")));
          }
          values[cell[0]] = base * std::exp(swirl / sound_square) - 1;
        }
        field.write_row(row, 0, values);
      });
  return field;
}

}  // namespace

Simulation::Simulation(Plan plan, const Backend& backend)
    : plan_(std::make_unique<Plan>(std::move(plan))),
      solver_(backend.make_solver(plan_->problem)),
      supplies_(plan_->parts.size()) {
  const Field flow_velocity = plan_->setup.flow ? start_flow(*plan_->setup.flow) : Field();
  for (int i = 0; i < std::ssize(plan_->setup.scalars); ++i) start_scalar(i, flow_velocity);
  start_boundaries();
}

Simulation::Simulation(Plan plan, const Backend& backend, const CheckpointReader& checkpoint,
                       Index step)
    : plan_(std::make_unique<Plan>(std::move(plan))),
      solver_(backend.make_solver(plan_->problem)),
      supplies_(plan_->parts.size()),
      step_(step) {
  const Grid& grid = plan_->setup.grid;
  const std::vector<Part>& parts = plan_->problem.parts;
  const auto count = static_cast<int>(parts.size());
  for (int part = 0; part < count; ++part) {
    solver_->load(part,
                  [&](Index row, std::span<double> f) { checkpoint.read_row(part, grid, row, f); });
    if (parts[part].carrier == Carrier::field) update_velocity(part);
    if (parts[part].has_source_field) update_source(part);
  }
  if (parts.front().buoyancy)
    solver_->set_input(0, Input::buoyant_scalar, checkpoint.read_field(count, grid, 1));
  start_boundaries();
}

std::vector<int> Simulation::state_arrays() const {
  std::vector<int> arrays;
  for (const Part& part : plan_->problem.parts) arrays.push_back(part.scheme.model->size);
  if (plan_->problem.parts.front().buoyancy) arrays.push_back(1);
  return arrays;
}

void Simulation::save(const CheckpointWriter& checkpoint) {
  const auto count = static_cast<int>(plan_->parts.size());
  for (int part = 0; part < count; ++part) {
    solver_->save(
        part, [&](Index row, std::span<const double> f) { checkpoint.write_row(part, row, f); });
  }
  if (plan_->problem.parts.front().buoyancy)
    checkpoint.write_field(count, solver_->buoyant_scalar());
}

void Simulation::start_boundaries() {
  boundaries_.resize(plan_->parts.size());
  for (int part = 0; part < std::ssize(boundaries_); ++part) {
    supplies_[part] += std::abs(plan_->problem.parts[part].source);
    if (!plan_->setup.is_bounded(plan_->setup.part(part))) continue;
    boundaries_[part] = std::make_unique<LinkBuilder>(*plan_, part);
    build_links(part);
  }
}

/// Returns the initial velocity.
Field Simulation::start_flow(const FlowCase& flow) {
  const Case& setup = plan_->setup;
  const Part& part = plan_->problem.parts.front();
  const Field density = initial_density(*plan_, flow);
  Field velocity = initial_velocity(flow, setup.grid, 1 / plan_->units.speed(), setup.precision);

  Field buoyant;
  if (flow.buoyancy) {
    buoyant = initial_scalar(setup.scalars[flow.buoyancy->scalar], setup.grid, setup.precision);
    solver_->set_input(0, Input::buoyant_scalar, buoyant);
  }
  // The populations carry the velocity less half a step's acceleration.
  const auto shift = [&](double steps) {
    if (part.force == Vector<double>{} && !part.buoyancy) return;
    update(velocity, [&](Index i, double u) {
      double push = part.force[i % 3];
      if (part.buoyancy)
        push += part.buoyancy->acceleration[i % 3] * (buoyant[i / 3] - part.buoyancy->reference);
      return u + steps * push;
    });
  };
  shift(-0.5);
  const Conditions& conditions = plan_->parts.front().conditions;
  solver_->load(0, initial_populations(part.scheme, flow.start,
                                       {&density, &velocity,
                                        conditions.uniform ? conditions.velocity : Vector<double>{},
                                        setup.grid.region(part.periodic)}));
  shift(0.5);
  return velocity;
}

void Simulation::start_scalar(int index, const Field& flow_velocity) {
  const ScalarCase& scalar = plan_->setup.scalars[index];
  const int number = plan_->part_of_scalar(index);
  const Part& part = plan_->problem.parts[number];
  Field sum = initial_scalar(scalar, plan_->setup.grid, plan_->setup.precision);

  // The populations sum to the value less half a step's production.
  sum.rescale(1 + part.decay / 2, -part.source / 2);
  if (part.has_source_field) {
    const Field source = update_source(number);
    update(sum, [&](Index i, double value) { return value - source[i] / 2; });
  }

  InitialFields fields{&sum, nullptr, part.velocity, plan_->setup.grid.region(part.periodic)};
  const Field velocity = part.carrier == Carrier::field ? update_velocity(number) : Field();
  if (part.carrier != Carrier::uniform) {
    const Conditions& conditions = plan_->parts[number].conditions;
    fields.velocity = part.carrier == Carrier::flow ? &flow_velocity : &velocity;
    fields.background = conditions.uniform ? conditions.velocity : Vector<double>{};
  }
  solver_->load(number, initial_populations(part.scheme, scalar.start, fields));
}

/// Gives the solver the velocity of this moment, and returns it.
Field Simulation::update_velocity(int part) {
  Field velocity = sample(plan_->scalar_of_part(part)->velocity, plan_->setup.grid, time(),
                          1 / plan_->units.speed(), plan_->setup.precision);
  solver_->set_input(part, Input::velocity, velocity);
  return velocity;
}

Field Simulation::update_source(int part) {
  Field source = sample(plan_->scalar_of_part(part)->source, plan_->setup.grid, time(),
                        plan_->units.time, plan_->setup.precision);
  solver_->set_input(part, Input::source, source);
  source.visit([&](auto values) {
    for (const double value : values) supplies_[part] = std::max(supplies_[part], std::abs(value));
  });
  return source;
}

/// A link meets its boundary halfway through the step.
void Simulation::build_links(int part) {
  const Links& links = boundaries_[part]->build(time() + plan_->units.time / 2);
  solver_->set_links(part, links);
  for (const Links::Link& link : links.links) note_supply(part, link);
}

void Simulation::update_links(int part) {
  if (!boundaries_[part] || boundaries_[part]->links().unsteady.empty()) return;
  const Links& links = boundaries_[part]->update(time() + plan_->units.time / 2);
  solver_->update_links(part, links);
  for (const int link : links.unsteady) note_supply(part, links.links[link]);
}

void Simulation::note_supply(int part, const Links::Link& link) {
  supplies_[part] = std::max(supplies_[part], max_populations * std::abs(link.constant));
}

void Simulation::update_unsteady_inputs() {
  for (int i = 0; i < std::ssize(plan_->setup.scalars); ++i) {
    const ScalarCase& scalar = plan_->setup.scalars[i];
    if (is_unsteady(scalar.velocity)) update_velocity(plan_->part_of_scalar(i));
    if (scalar.source.is_unsteady()) update_source(plan_->part_of_scalar(i));
  }
}

void Simulation::set_velocity(int scalar, const VectorProfile& velocity) {
  const int part = plan_->part_of_scalar(scalar);
  replan_velocity(*plan_, scalar, velocity);
  solver_->change(part, plan_->problem.parts[part]);
  if (plan_->problem.parts[part].carrier == Carrier::field) update_velocity(part);
  if (!boundaries_[part]) return;
  boundaries_[part] = std::make_unique<LinkBuilder>(*plan_, part);
  build_links(part);
}

const Statistics& Simulation::statistics(int part) {
  if (!statistics_.contains(part)) statistics_[part] = solver_->statistics(part);
  return statistics_[part];
}

void Simulation::advance(Index steps) {
  const Index stride = plan_->setup.is_unsteady() ? 1 : steps;
  for (const Index end = step_ + steps; step_ < end;) {
    for (int part = 0; part < std::ssize(boundaries_); ++part) update_links(part);
    solver_->advance(stride);
    step_ += stride;
    statistics_.clear();
    update_unsteady_inputs();
  }
}

Field Simulation::field(const std::string& name) {
  const Units& units = plan_->units;
  const auto observed = [&](int part, Observable what, double factor, double offset) {
    Field field = solver_->observe(part, what);
    field.rescale(factor, offset);
    return field;
  };
  for (int i = 0; i < std::ssize(plan_->setup.scalars); ++i) {
    if (plan_->setup.scalars[i].name == name)
      return observed(plan_->part_of_scalar(i), Observable::value, 1, 0);
  }
  if (plan_->setup.flow) {
    if (name == "density") return observed(0, Observable::value, units.density, units.density);
    if (name == "velocity") return observed(0, Observable::velocity, units.speed(), 0);
    if (name == "vorticity") return observed(0, Observable::vorticity, 1 / units.time, 0);
  }
  if (const Grid& grid = plan_->setup.grid; grid.solid && name == "solid") {
    Field solid(grid.cells, 1, Precision::float32);
    std::ranges::copy(*grid.solid, solid.as<float>().begin());
    return solid;
  }
  throw InputError(fmt::format("the case has no field '{}'; it has: {}", name,
                               fmt::join(plan_->setup.field_names(), ", ")));
}

}  // namespace advecta::internal
