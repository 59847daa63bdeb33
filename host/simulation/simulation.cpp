#include "simulation/simulation.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "advecta/error.hpp"
#include "core/layers.hpp"
#include "core/q_criterion.hpp"
#include "plan/replan.hpp"
#include "simulation/initial_fields.hpp"
#include "simulation/wall_shear.hpp"

namespace advecta::internal {

Simulation::Simulation(Plan plan, const Backend& backend, Index step)
    : keeper_(std::make_unique<Timekeeper>(Timekeeper{plan.units.time, step})),
      solver_(backend.make_solver(plan.problem)),
      boundaries_(plan.parts.size()),
      method_(plan.method),
      precision_(backend.precision(plan.problem.precision)),
      supplies_(plan.parts.size()),
      step_(step),
      last_finite_step_(step) {
  adopt(std::move(plan));
  const auto is_carried = [](const ScalarCase& scalar) { return scalar.velocity.is_from_flow(); };
  if (plan_->domain_of(0).drag && std::ranges::any_of(plan_->setup().scalars, is_carried))
    throw InputError(
        "flow.permeability: such a flow carries scalars only while it is held; give it 'steady: "
        "true', and use 'run'");
  // The sides that the media are made of go before the populations take their memory.
  for (int part = 0; part < std::ssize(plan_->parts); ++part) {
    forms_.push_back(plan_->parts[part].form);
    keeper_->pulses.push_back(find_pulse(*plan_, part));
    keeper_->links.emplace_back(*plan_, part);
    update_medium(part, -0.5);
  }
  if (takes_rounds(method_) && !plan_->setup().flow) {
    keeper_->instant = step;
    solver_->set_pass(Pass{});
  }
  start_sources();
}

void Simulation::adopt(Plan plan) {
  for (int part = 0; part < std::ssize(plan.parts); ++part)
    sides_[part] = std::exchange(plan.parts[part].advection.sides, nullptr);
  plan_ = std::make_shared<Plan>(std::move(plan));
}

Simulation::Simulation(Plan plan, const Backend& backend)
    : Simulation(std::move(plan), backend, 0) {
  load_initial_state();
  start_boundaries();
}

Simulation::Simulation(Plan plan, const Backend& backend, std::vector<Field> values, Index step)
    : Simulation(std::move(plan), backend, step) {
  for (int part = 0; part < std::ssize(values); ++part)
    load_scalar(
        part,
        with_offset(std::move(values[part]), -forms_[part].background, plan_->domain_of(part).grid),
        {});
  start_boundaries();
}

Simulation::Simulation(Plan plan, const Backend& backend, const CheckpointReader& checkpoint,
                       Index step)
    : Simulation(std::move(plan), backend, step) {
  const Grid& grid = plan_->grid();
  const std::vector<Part>& parts = plan_->problem.parts;
  const auto count = static_cast<int>(parts.size());
  for (int part = 0; part < count; ++part) {
    solver_->load(part,
                  [&](Index row, std::span<double> f) { checkpoint.read_row(part, grid, row, f); });
    if (parts[part].carrier == Carrier::field && !parts[part].form.on_links) update_velocity(part);
  }
  if (parts.front().buoyancy)
    solver_->set_input(0, Input::buoyant_scalar, checkpoint.read_field(count, grid, 1));
  start_boundaries();
}

std::vector<int> Simulation::state_arrays() const {
  std::vector<int> arrays;
  for (const Part& part : plan_->problem.parts) arrays.push_back(part.scheme.model->size);
  if (plan_->problem.parts[0].buoyancy) arrays.push_back(1);
  return arrays;
}

void Simulation::save(const CheckpointWriter& checkpoint) {
  const auto count = static_cast<int>(plan_->parts.size());
  for (int part = 0; part < count; ++part) {
    solver_->save(
        part, [&](Index row, std::span<const double> f) { checkpoint.write_row(part, row, f); });
  }
  if (plan_->problem.parts[0].buoyancy) checkpoint.write_field(count, solver_->buoyant_scalar());
}

/// Returns the velocity of this moment, and gives the solver what it needs for that.
Field Simulation::update_velocity(int part) {
  const auto sampled = [&](const Velocity& velocity) {
    return velocity.at_centres(plan_->grid(), time(), 1 / plan_->units.speed(),
                               plan_->setup().precision);
  };
  Field velocity = sampled(plan_->scalar_of_part(part)->velocity);
  if (const std::optional<Pulse>& pulse = keeper_->pulses[part]) {
    solver_->set_input(part, Input::velocity, sampled(pulse->at_peak));
  } else if (plan_->scalar_of_part(part)->velocity.series() != nullptr) {
    blend_velocity(part);
  } else {
    solver_->set_input(part, Input::velocity, velocity);
  }
  return velocity;
}

/// For a series of frames in the plain form.
void Simulation::blend_velocity(int part) {
  const Velocity& velocity = plan_->scalar_of_part(part)->velocity;
  const auto load = [&](double when) {
    solver_->set_input(part, Input::velocity,
                       velocity.at_centres(plan_->grid(), when, 1 / plan_->units.speed(),
                                           plan_->setup().precision));
  };
  velocity_frames_[part].fill(solver_->arrays(), *velocity.series(), time(), load,
                              [&] { return solver_->input_array(part, Input::velocity); });
}

/// Gives the solver the medium of a moment, if the part has one.
void Simulation::update_medium(int part, double steps_ahead) {
  std::shared_ptr<const SideVelocity> sides = std::exchange(sides_[part], nullptr);
  if (!plan_->parts[part].form.on_links) return;
  const std::optional<Pulse>& pulse = keeper_->pulses[part];
  const Velocity& velocity = pulse ? pulse->at_peak : plan_->scalar_of_part(part)->velocity;
  MediumSource& source =
      changing_media_.try_emplace(part, plan_, part, precision_, solver_->arrays()).first->second;
  if (plan_->problem.parts[part].has_live_rates) live_media_[part] = source.cells();
  const double when = std::max(0.0, static_cast<double>(step_) + steps_ahead) * plan_->units.time;
  if (velocity.is_unsteady()) return source.follow(velocity, when, *solver_);
  Medium medium = source.medium_at(velocity, when, std::move(sides));
  changing_media_.erase(part);
  solver_->set_medium(part, medium);
  if (plan_->problem.parts[part].has_live_rates) live_media_[part] = medium.cells;
  if (!plan_->parts[part].form.follows_flux()) return;
  if (!takes_rounds(method_)) medium.links = {};
  following_media_[part] = std::move(medium);
}

/// The bounds take in what the boundaries have pulled towards so far.
void Simulation::widen_bounds(int part) {
  ScalarForm& form = forms_[part];
  if (!form.bounded) return;
  if (boundaries_[part]) form.reach = form.reach + boundaries_[part]->given_values();
  form.reach = plan_->grid().ranks().sum(form.reach);
  solver_->set_bounds(part, form.bounds());
}

/// A link meets its boundary halfway through the step.
void Simulation::build_links(int part) {
  boundaries_[part] = std::make_unique<LinkBuilder>(plan_, part, solver_->is_sparse());
  const auto medium = following_media_.find(part);
  const Links& links = boundaries_[part]->build(
      time() + plan_->units.time / 2,
      medium != following_media_.end() ? medium->second.cells.get() : nullptr);
  solver_->set_links(part, links);
  links_due_.erase(part);
  if (plan_->grid().ranks().max(links.unsteady.size()) > 0) links_due_[part] = step_;
  for (const Links::Link& link : links.links) note_supply(part, link.constant);
  for (const Links::Exchange& exchange : links.exchanges) note_supply(part, exchange.amount);
}

void Simulation::update_links(int part) {
  links_due_[part] = keeper_->links[part].update(*boundaries_[part], step_);
  widen_bounds(part);
  const Links& links = boundaries_[part]->links();
  if (links.unsteady.empty()) return;
  solver_->update_links(part, links);
  for (const double amplitude : links.amplitudes) note_supply(part, amplitude);
  for (const int number : links.unsteady)
    note_supply(part, links.exchanges.empty() ? links.links[number].constant
                                              : links.exchanges[number].amount);
}

void Simulation::note_supply(int part, double amount) {
  supplies_[part] = std::max(supplies_[part], max_populations * std::abs(amount));
}

void Simulation::set_velocity(int scalar, const Velocity& velocity) {
  const int number = plan_->setup().scalars[scalar].index;
  const ScalarForm before = forms_[number];
  const bool was_unsteady = plan_->setup().scalars[scalar].velocity.is_unsteady();
  adopt(with_velocity(*plan_, scalar, velocity, solver_->arrays()));
  forms_[number] = plan_->parts[number].form;
  forms_[number].reach = forms_[number].reach + before.reach;
  const Part& part = plan_->problem.parts[number];
  // In another form the populations mean something else, so they start again from the values.
  const bool starts_again =
      part.form.on_links != before.on_links || part.form.background != before.background;
  Field values = starts_again ? solver_->observe(number, Observable::value) : Field();
  solver_->change(number, plan_->problem);
  changing_media_.erase(number);
  velocity_frames_.erase(number);
  keeper_->pulses[number].reset();
  keeper_->links[number] = {*plan_, number};
  if (reactions_ && starts_again) reactions_ = std::make_unique<Reactions>(plan_, boundaries_);
  if (was_unsteady || starts_again)
    start_programs(*plan_, reactions_.get(), live_media_, *keeper_, *solver_);
  update_medium(number, 0);
  if (starts_again) {
    load_scalar(number,
                with_offset(std::move(values), before.background - part.form.background,
                            plan_->domain_of(number).grid),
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
  if (std::isfinite(result.total + result.speed_square_sum)) {
    if (part + 1 == std::ssize(plan_->parts)) last_finite_step_ = step_;
  } else if (plan_->setup().is_unsteady()) {
    // A device cannot say where a formula failed.
    constexpr Index most_steps = 512;
    for (Index half = 2 * std::max(last_finite_step_, step_ - most_steps); half <= 2 * step_;
         ++half)
      check_formulas(*plan_, static_cast<double>(half) / 2 * plan_->units.time);
  }
  const double background = plan_->parts[part].form.background;
  result.total += background * result.capacity;
  result.min += background;
  result.max += background;
  return result;
}

const Gauges& Simulation::gauges(int part) {
  if (!gauges_.contains(part)) gauges_[part] = gauges_of(*plan_, part);
  return gauges_[part];
}

void Simulation::advance(Index steps) {
  shortcut_ ? take_rounds(steps) : take_steps(steps);
}

void Simulation::take_steps(Index steps) {
  work_.steps += steps;
  for (const Index end = step_ + steps; step_ < end;) {
    Index stop = changing_media_.empty() && velocity_frames_.empty() ? end : step_ + 1;
    for (const auto& [part, due] : links_due_) {
      if (due <= step_) update_links(part);
      stop = std::min(stop, due);
    }
    for (const auto& [part, source] : changing_media_) update_medium(part, 0.5);
    solver_->advance(stop - step_);
    step_ = stop;
    for (const auto& [part, frames] : velocity_frames_) blend_velocity(part);
    statistics_.clear();
  }
}

LaterField Simulation::later_field(const std::string& name) {
  const Units& units = plan_->units;
  const Grid& grid = plan_->grid();
  // Rounds may take more digits than the case asks for.
  const Precision shown =
      plan_->problem.precision == precision_ ? plan_->setup().precision : precision_;
  for (const ScalarCase& scalar : plan_->setup().scalars) {
    if (scalar.name != name) continue;
    const int part = scalar.index;
    return later([values = solver_->observe_later(part, Observable::value, {}),
                  background = plan_->parts[part].form.background,
                  &own = plan_->domain_of(part).grid, precision = shown]() mutable {
      return background != 0 ? with_offset(values.get(), background, own)
                             : values.get().as_precise(precision);
    });
  }
  if (plan_->setup().flow) {
    if (name == "density")
      return solver_->observe_later(0, Observable::value, {units.density, units.density});
    if (name == "velocity") return solver_->observe_later(0, Observable::velocity, {units.speed()});
    if (name == "vorticity")
      return solver_->observe_later(0, Observable::vorticity, {1 / units.time});
    if (name == pressure_field_name)
      return solver_->observe_later(0, Observable::value, {plan_->pressure_unit()});
    if (name == shear_field_name) {
      return later([velocity = later_field("velocity"), &flow = plan_->domain_of(0),
                    density = units.density, now = time()]() mutable {
        return wall_shear_stress(flow, velocity.get(), density, now);
      });
    }
    if (name == q_field_name) {
      return later([velocity = solver_->observe_later(0, Observable::velocity, {1 / units.time}),
                    periodic = plan_->problem.parts[0].periodic,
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
                               fmt::join(plan_->setup().field_names(), ", ")));
}

}  // namespace advecta::internal
