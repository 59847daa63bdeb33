// The members of a simulation that have it take rounds.
#include <fmt/format.h>

#include "plan/input_clocks.hpp"
#include "simulation/initial_fields.hpp"
#include "simulation/initial_state.hpp"
#include "simulation/simulation.hpp"
#include "steady/flow_search.hpp"
#include "steady/implicit_steps.hpp"
#include "steady/steady_search.hpp"

namespace advecta::internal {
namespace {

double rounding_of(Precision precision) {
  return precision == Precision::float32 ? 3e-7 : 1e-14;
}

}  // namespace

void Simulation::start_flow_rounds() {
  std::vector<const Boundaries*> boundaries;
  for (const PartDomain& part : plan_->domain->parts) boundaries.push_back(&part.boundaries);
  auto search = std::make_unique<FlowSearch>(
      *solver_, plan_->problem.parts, boundaries,
      FlowSearch::Goal{plan_->setup().time.until_steady.value(),
                       rounding_of(plan_->problem.precision), precision_, plan_->steps,
                       plan_->parts.front().regime.top_speed(),
                       plan_->channel_width / plan_->grid().spacing});
  if (step_ == 0) search->spread_pressure(plan_->pressure_unit());
  shortcut_ = std::move(search);
}

void Simulation::start_scalar_rounds() {
  const Case& setup = plan_->setup();
  std::deque<Unknown> unknowns;
  std::vector<SteadySearch::Scalar> scalars;
  std::vector<Field> values;
  for (const ScalarCase& scalar : setup.scalars) {
    const int index = scalar.index;
    const Part& part = plan_->problem.parts[index];
    const Links none;
    const Volumes volumes(part, following_media_.at(index),
                          boundaries_[index] ? boundaries_[index]->links() : none);
    Unknown& unknown = unknowns.emplace_back(*solver_, index, part, volumes, scalar.reacts());
    following_media_.erase(index);
    values.push_back(solver_->observe(index, Observable::value));
    SteadySearch::Scalar& watched = scalars.emplace_back(SteadySearch::Scalar{scalar.name});
    if (method_ != Method::steady || scalar.decay > 0 || scalar.is_still()) continue;
    const Pockets& pockets = watched.pockets.emplace(part.grid, part.periodic, volumes.grounded(),
                                                     unknown.multigrid().cells());
    watched.leaks = pockets.hold_any(volumes.open());
    if (pockets.count() > 0) watched.initial = initial_values(*plan_, index);
  }
  Rounds rounds(*solver_, std::move(unknowns));
  if (method_ == Method::steady) {
    shortcut_ = std::make_unique<SteadySearch>(
        std::move(rounds), values, std::move(scalars),
        SteadySearch::Goal{setup.time.until_steady.value(), rounding_of(plan_->problem.precision),
                           plan_->steps});
    return;
  }
  const InputClocks inputs(setup, plan_->units.time, plan_->steps);
  std::vector<double> least_scales;
  least_scales.reserve(setup.scalars.size());
  for (const ScalarCase& scalar : setup.scalars)
    least_scales.push_back(slight_change(*plan_, scalar));
  shortcut_ = std::make_unique<ImplicitSteps>(
      std::move(rounds), values, least_scales,
      ImplicitSteps::Clock{plan_->steps, std::bind_front(&InputClocks::smooth_span, inputs)});
}

std::vector<ValueRange> Simulation::set_instant(Index step) {
  keeper_->instant = step;
  for (const auto& [part, due] : links_due_) {
    keeper_->links[part].update_for_instant(*boundaries_[part], step);
    const Links& links = boundaries_[part]->links();
    widen_bounds(part);
    if (!links.unsteady.empty()) solver_->update_links(part, links);
  }
  std::vector<ValueRange> bounds(forms_.size());
  std::ranges::transform(forms_, bounds.begin(), &ScalarForm::bounds);
  return bounds;
}

void Simulation::take_rounds(Index steps) {
  step_ = shortcut_->advance(step_, step_ + steps, std::bind_front(&Simulation::set_instant, this));
  work_ = shortcut_->work();
  statistics_.clear();
  const Shortcut::State state = shortcut_->state();
  if (state == Shortcut::State::given_up || state == Shortcut::State::unproven) leave_rounds();
}

void Simulation::leave_rounds() {
  if (const std::string& reason = shortcut_->reason(); !reason.empty())
    fallback_ = fmt::format("plain steps took over at step {}, because {}", step_, reason);
  const bool has_given_up = shortcut_->state() == Shortcut::State::given_up;
  shortcut_.reset();
  method_ = Method::plain;
  if (plan_->setup().flow) {
    if (has_given_up) load_initial_state();
    return;
  }
  std::vector<Field> values;
  values.reserve(plan_->parts.size());
  for (int part = 0; part < std::ssize(plan_->parts); ++part)
    values.push_back(solver_->observe(part, Observable::value));
  keeper_->instant.reset();
  keeper_->first_step = step_ - work_.steps;
  solver_->set_pass(std::nullopt);
  for (int part = 0; part < std::ssize(values); ++part) {
    const InitialFields fields{&values[part]};
    solver_->load(part, initial_values_on_links(plan_->problem.parts[part].scheme,
                                                Start::equilibrium, fields));
  }
}

}  // namespace advecta::internal
