#include "simulation/live_diffusivity.hpp"

#include <fmt/format.h>

#include "simulation/reactions.hpp"

namespace advecta::internal {

TimedProgram live_rates_of(const Plan& plan, const ScalarCase& scalar, const MediumCells& medium) {
  const auto number = Expression::number;
  const MaterialCells& materials = *plan.domain->of(scalar).materials;
  CellFormulas cells(plan.grid());
  const Expression which = cells.of(&materials.live_formula);
  const Expression volume = combine(Binary::divide, number(1), cells.of(&materials.diffusivity));
  Expression share = combine(Binary::equal, which, number(0));
  double count = 0;
  for (const Profile* live : scalar.material_request.value().diffusivity.live_formulas())
    share = share + where(combine(Binary::equal, which, number(++count)),
                          combine(Binary::max, live->formula().value(), number(0)) * volume);

  Formulas formulas{.helper = share, .has_clocks = false};
  for (int n = 0; n < most_nameable_scalars; ++n) {
    if (share.uses(Variable::first_scalar + n)) formulas.scalars.push_back(n);
  }
  if (std::ssize(formulas.scalars) > most_named_scalars)
    throw InputError(fmt::format("a diffusivity names more than {} of them", most_named_scalars));
  const int axes = plan.grid().dimensions;
  for (int axis = 0; axis < axes; ++axis) {
    const Expression sigma = cells.of(&medium.odd_sigma, axis % medium.odd_sigma.components()) *
                             Expression::of(Variable::helper);
    formulas.results.push_back(number(0.5) -
                               combine(Binary::divide, number(0.5), sigma + number(0.5)));
  }
  TimedProgram program = cells.program_for(formulas);
  program.first.reaction = sampling_of(plan, formulas.scalars);
  for (int axis = 0; axis < axes; ++axis)
    program.first.outputs.push_back({scalar.index, Input::kept, axis});
  return program;
}

}  // namespace advecta::internal
