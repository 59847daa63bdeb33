#include "tuning/wall_schemes.hpp"

#include "core/policy.hpp"

#include "advecta/error.hpp"
#include "core/threshold.hpp"
#include "tuning/preset_rules.hpp"

namespace advecta::internal {

Scheme finite_volumes(Scheme usual, const Regime& regime) {
  const Model& model = *regime.model;
  const double own = usual.sigma[Group::flux] = std::max(0.5, 4 * regime.transport);
  usual.fit_equilibrium(regime.transport);
  if (model.has(Parameter::beta))
    solve_for(
        usual, Parameter::beta, [](const Scheme& s) { return s.raw_moment(2, 2); }, 0);
  for (const Group group : model.relaxed_groups)
    usual.sigma[group] = model.is_odd(group) ? own : 1 / (4 * own);
  return usual;
}

std::vector<Guess> two_rate_guesses(const Scheme& usual, const Regime& regime) {
  const double own = usual.sigma[regime.model->transport_group()];
  if (regime.model->kind == Kind::scalar) return {{0, own, std::min(own, 1 / (6 * own))}};
  // Λ = 3/16 makes Poiseuille flow exact; at low viscosity it would take a σ too large for inlets.
  const double odd = std::min(3 / (16 * own), 1.0);
  const double damped = std::max(own, 0.3);
  std::vector<Guess> guesses{
      {0, damped, odd}, {0, damped, std::min(odd, 0.3)}, {0, damped, own}, {0, own, odd}};
  // A creeping flow bears a larger one, which frees its permeability from the viscosity.
  if (regime.has_solid && regime.top_speed() < regime.transport)
    guesses.insert(guesses.begin(), {0, own, std::min(3 / (16 * own), 20.0)});
  return guesses;
}

Scheme cumulant_scheme(const SchemeRequest& request, const Regime& regime) {
  const Model& model = *regime.model;
  if (model.kind != Kind::flow || model.has(Parameter::c1))
    throw InputError(
        "the cumulant collision, which turbulence needs too, is for a flow on D2Q9 or D3Q19");
  if (request.fixes_a_value())
    throw InputError("the cumulant collision, which turbulence needs too, has no values to set");
  Scheme scheme = Scheme::bgk(model, regime.transport);
  for (const Group group : model.relaxed_groups) {
    if (group != Group::stress) scheme.sigma[group] = 0.5;
  }
  scheme.by_cumulants = true;
  return scheme;
}

bool needs_cumulants(const Regime& regime) {
  return regime.model->kind == Kind::flow && regime.confined &&
         exceeds(regime.top_speed(), policy::cumulant_cell_reynolds * regime.transport);
}

}  // namespace advecta::internal
