#include "simulation/reactions.hpp"

#include "plan/formula_survey.hpp"
#include "simulation/sources.hpp"

namespace advecta::internal {
namespace {

/// A power of two, so that it hardly depends on what the surveys of a longer run would find.
double scale_of(const ScalarForm& form) {
  return std::ldexp(1.0, std::ilogb(form.magnitude));
}

}  // namespace

Reaction sampling_of(const Plan& plan, std::span<const int> scalars) {
  Reaction reaction{.time_step = plan.units.time};
  for (const int number : scalars) {
    const int i = reaction.named++;
    const PartPlan& planned = plan.parts[reaction.parts.at(i) = plan.setup().scalars[number].index];
    reaction.backgrounds[i] = planned.form.background;
    reaction.floors[i] = planned.values.is_never_negative ? 0 : -INFINITY;
    reaction.scales[i] = scale_of(planned.form);
  }
  return reaction;
}

Reactions::Reactions(std::shared_ptr<const Plan> given, Builders boundaries)
    : plan_(std::move(given)),
      cells_(plan_->grid()),
      formulas_{.scalars = scalars_in_reactions(plan_->setup()), .has_clocks = false} {
  const Plan& plan = *plan_;
  reaction_ = sampling_of(plan, formulas_.scalars);
  for (const int number : formulas_.scalars) {
    const ScalarCase& scalar = plan.setup().scalars[number];
    const int part = scalar.index;
    const PartDomain& own = plan.domain_of(part);
    if (!scalar.reacts()) continue;

    ++reaction_.reacting;
    Expression source = source_formula(scalar, own.grid, cells_);
    if (scalar.reaction) source = source + *scalar.reaction;
    if (scalar.is_on_walls) {
      // It is slowed as the fluxes are, so that it gains what they take.
      const Expression area = cells_.of(&own.materials->capacity);
      if (!formulas_.helper) formulas_.helper = Expression::number(1);
      source = where(combine(Binary::greater, area, Expression::number(MaterialCells::no_wall)),
                     combine(Binary::divide, area * source, Expression::of(Variable::helper)));
    }
    if (scalar.decay > 0) {
      const Expression capacity =
          own.materials ? cells_.of(&own.materials->capacity) : Expression::number(1);
      source = source - Expression::of(Variable::first_scalar + number) * capacity * scalar.decay;
    }
    if (scalar.boundaries.any_condition(&Condition::reaction)) {
      sides_[part] = boundaries[part]->reactive_sides();
      const Expression at_walls = wall_source(part);
      formulas_.helper =
          formulas_.helper.value_or(Expression::number(1)) + slowing(number, at_walls);
      source = source + combine(Binary::divide, at_walls, Expression::of(Variable::helper));
    }
    formulas_.results.push_back(source * plan.units.time);
  }
}

Expression Reactions::wall_source(int part) {
  Expression sum = Expression::number(0);
  for (const std::vector<Patch>& patches : plan_->domain_of(part).boundaries.surfaces) {
    for (const Patch& patch : patches) {
      const Expression* flux = patch.condition->reaction();
      if (flux == nullptr) continue;
      FewValues areas;
      for (const ReactiveSide& side : sides_[part]) {
        if (side.flux == flux) areas[side.cell] += side.area / plan_->units.length;
      }
      // Away from the wall the flux need not make sense.
      const Expression area = cells_.of(std::move(areas));
      sum = sum + where(area, area * *flux);
    }
  }
  return sum;
}

/// A flux j sees the value at the wall, which is that of the cell plus resistance · j. To first
/// order that divides the flux by 1 − resistance · ∂j/∂c, summed over the scalars. All share this
/// factor.
///
/// The half cell gives a resistance of ½ spacing / diffusivity. A source in one cell also lowers
/// the value there by ¼ − Λ (1 − c²) of that unit, where Λ is the product of the two σ.
Expression Reactions::slowing(int scalar, const Expression& source) {
  const int number = plan_->setup().scalars[scalar].index;
  const PartDomain& own = plan_->domain_of(number);
  const Part& part = plan_->problem.parts[number];
  const double h = plan_->units.length;
  FewValues areas;
  for (const ReactiveSide& side : sides_[number]) areas[side.cell] += side.area / h;
  FewValues resistances;
  for (const ReactiveSide& side : sides_[number]) {
    double diffusivity = own.transport;
    double product = part.scheme.sigma[Group::flux] * part.scheme.sigma[Group::energy];
    if (own.materials) {
      diffusivity = own.materials->diffusivity_along(side.axis, own.grid.number_of(side.cell));
      product = std::min(std::pow(part.scheme.sigma[Group::flux] * diffusivity / own.transport, 2),
                         1.0 / 6);
    }
    // The rest population has the value of ever shorter steps, in which c² vanishes.
    double square = part.scheme.sound_speed_square();
    if (part.form.follows_flux()) {
      product = side.magic;
      square =
          part.settles || part.value_is_at_rest ? 0 : 2 * diffusivity / plan_->units.diffusivity();
    }
    const double depth = std::max(0.0, 0.75 - product * (1 - square));
    if (side.area > 0) resistances[side.cell] = depth * h / diffusivity / areas[side.cell];
  }
  const double shift = 1e-2 * scale_of(part.form);
  const Expression slope =
      (source - source.shifted(Variable::first_scalar + scalar, shift)) * (1 / shift);
  return cells_.of(std::move(resistances)) * combine(Binary::max, slope, Expression::number(0));
}

TimedProgram Reactions::program() const {
  auto result = cells_.program_for(formulas_);
  result.first.reaction = reaction_;
  for (const int part : std::span(reaction_.parts).first(reaction_.reacting))
    result.first.outputs.push_back({part});
  return result;
}

std::map<int, double> Reactions::at_walls(Solver& solver, int part, double time) const {
  const auto found = sides_.find(part);
  if (found == sides_.end()) return {};
  const std::vector<ReactiveSide>& sides = found->second;
  std::vector<Cell> cells;
  cells.reserve(sides.size());
  for (const ReactiveSide& side : sides) cells.push_back(cell_at(plan_->grid().cells, side.cell));
  std::vector<std::vector<Sample<double>>> samples;
  for (const int named : std::span(reaction_.parts).first(reaction_.named))
    samples.push_back(solver.probe(named, cells));

  std::map<int, double> inflow;
  Variables variables{};
  variables[static_cast<int>(Variable::t)] = time;
  for (std::size_t k = 0; k < sides.size(); ++k) {
    cells_.fill(sides[k].cell, variables);
    for (int i = 0; i < reaction_.named; ++i)
      variables[static_cast<int>(Variable::first_scalar + formulas_.scalars[i])] =
          reaction_.seen(i, samples[i][k].value + reaction_.backgrounds[i]);
    inflow[sides[k].account] += sides[k].area / plan_->units.speed() *
                                sides[k].flux->evaluate(variables.data()) /
                                formulas_.helper.value().evaluate(variables.data());
  }
  return inflow;
}

}  // namespace advecta::internal
