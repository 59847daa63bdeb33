#include "tuning/presets.hpp"

#include <fmt/format.h>

#include <cmath>

#include "advecta/error.hpp"
#include "tuning/preset_rules.hpp"

namespace advecta::internal {
namespace {

Parameter governing_parameter(const Model& model) {
  return model.kind == Kind::scalar ? Parameter::alpha : Parameter::c1;
}

bool agree(double a, double b) {
  return std::abs(a - b) <= 1e-6 * std::max(std::abs(a), std::abs(b)) + 1e-12;
}

/// With a speed of sound other than the usual one, β and d1 have to follow it.
void shape_weights(Scheme& scheme, bool axes_only) {
  if (!scheme.model->has(Parameter::d1)) return;
  const double theta = scheme.sound_speed_square();
  const auto corners = [](const Scheme& s) { return s.raw_moment(2, 2); };
  const auto mixed_flux = [](const Scheme& s) { return s.raw_moment(1, 2); };
  solve_for(scheme, Parameter::beta, corners, axes_only ? 0 : theta * theta);
  if (!axes_only) solve_for(scheme, Parameter::d1, mixed_flux, theta);
}

/// The scheme before its preset has had its say.
Scheme draft(const SchemeRequest& request, const Model& model, double transport,
             const Guess& guess) {
  const Group own = model.transport_group();
  const Parameter governing = governing_parameter(model);
  Scheme scheme = Scheme::bgk(model, transport);
  if (const auto given = request.parameters[governing]) {
    scheme.parameters[governing] = *given;
  } else if (const double sigma = request.sigma[own].value_or(guess.own_sigma); sigma > 0) {
    scheme.sigma[own] = sigma;
    scheme.fit_equilibrium(transport);
  }
  if (model.kind == Kind::scalar && guess.own_sigma > 0) shape_weights(scheme, guess.axes_only);
  for (const UsualValue& usual : model.usual) {
    double& value = scheme.parameters[usual.parameter];
    value = request.parameters[usual.parameter].value_or(value);
  }

  if (!(scheme.transport_factor() > 1e-12) || !(scheme.sound_speed_square() > 1e-12)) {
    const Parameter culprit = scheme.sound_speed_square() > 1e-12 ? governing : Parameter::alpha;
    throw InputError(
        fmt::format("{} = {:g} is too low: it leaves no positive {}", name_of(culprit),
                    scheme.parameters[culprit],
                    model.kind == Kind::scalar ? "diffusivity" : "viscosity or speed of sound"));
  }
  scheme.fit_rate(transport);
  const double other = guess.other_sigma > 0 ? guess.other_sigma : scheme.sigma[own];
  for (const Group group : model.relaxed_groups) {
    const bool apart = guess.opposite_sigma > 0 && model.is_odd(group) != model.is_odd(own);
    if (group != own)
      scheme.sigma[group] = request.sigma[group].value_or(apart ? guess.opposite_sigma : other);
  }
  return scheme;
}

void check_against_request(const SchemeRequest& request, const Scheme& scheme) {
  const Model& model = *scheme.model;
  for (const UsualValue& usual : model.usual) {
    const double value = scheme.parameters[usual.parameter];
    if (agree(request.parameters[usual.parameter].value_or(value), value)) continue;
    throw InputError(
        fmt::format("it needs {} = {:.9g}; leave that key out", name_of(usual.parameter), value));
  }
  for (const Group group : model.relaxed_groups) {
    const double value = scheme.sigma[group];
    if (!(value > 0) || !std::isfinite(value)) {
      throw InputError(
          fmt::format("it needs sigma.{} = {:.4g}, but a sigma must be positive and finite",
                      name_of(group), value));
    }
    if (agree(request.sigma[group].value_or(value), value)) continue;
    throw InputError(fmt::format("{} sigma.{} = {:.9g}; leave that key out",
                                 group == model.transport_group()
                                     ? "the other values and the transport coefficient give"
                                     : "it needs",
                                 name_of(group), value));
  }
}

/// In the order of preference.
std::vector<Guess> guesses_for(const SchemeRequest& request, const Regime& regime) {
  if (!request.preset || request.preset == Preset::bgk) return {{}};
  if (request.preset == Preset::trt) {
    if (request.magic) return {{}};
    return {{}, {.magic = 1.0 / 6}, {.magic = 1.0 / 12}, {.magic = 1e-2}, {.magic = 1e-3}};
  }
  std::vector<Guess> guesses;
  const bool scalar = regime.model->kind == Kind::scalar;
  const double theta = regime.transport / sigma_one_twelfth;
  if (scalar &&
      (request.preset == Preset::quartic || (request.preset == Preset::cubic_2 && theta < 0.4))) {
    // Empty diagonals leave the rest population 1 − θ · dimensions, which must stay well above
    // zero.
    if (theta < 0.2) guesses.push_back({.own_sigma = sigma_one_twelfth, .axes_only = true});
    guesses.push_back({.own_sigma = sigma_one_twelfth});
    if (request.preset == Preset::quartic) return guesses;
  }
  for (const double other : {0.0, 0.3, 0.1, 1.0}) guesses.push_back({.other_sigma = other});
  return guesses;
}

}  // namespace

Scheme build_scheme(const SchemeRequest& request, const Model& model, double transport,
                    const Guess& guess) {
  try {
    Scheme scheme = draft(request, model, transport, guess);
    apply_preset(request, guess.magic, scheme);
    check_against_request(request, scheme);
    // As a map of these very values would be read, to the last bit.
    scheme.fit_rate(transport);
    return scheme;
  } catch (const InputError& error) {
    if (!request.preset) throw;
    throw InputError(fmt::format("'{}' has no solution for this case: {}",
                                 preset_names.at(static_cast<std::size_t>(*request.preset)),
                                 error.what()));
  }
}

SearchSpace free_space(const SchemeRequest& request, const Regime& regime,
                       std::span<const Parameter> candidates) {
  const Model& model = *regime.model;
  const double magic = Guess{}.magic;
  Scheme probe = Scheme::bgk(model, regime.transport);
  Dependents fixed = apply_preset(request, magic, probe);
  fixed.parameters[governing_parameter(model)] |=
      request.sigma[model.transport_group()].has_value();
  fixed.sigma[model.transport_group()] = true;

  std::vector<Parameter> parameters;
  for (const Parameter p : candidates) {
    if (model.has(p) && !request.parameters[p] && !fixed.parameters[p]) parameters.push_back(p);
  }
  std::vector<Group> groups;
  for (const Group g : model.relaxed_groups) {
    if (!request.sigma[g] && !fixed.sigma[g]) groups.push_back(g);
  }
  return {regime, parameters, groups, [=, transport = regime.transport](Scheme& scheme) {
            apply_preset(request, magic, scheme);
            scheme.fit_rate(transport);
          }};
}

Verified choose_preset(const SchemeRequest& request, const Regime& regime) {
  std::vector<Scheme> solutions;
  std::string refusal;
  for (const Guess& guess : guesses_for(request, regime)) {
    try {
      solutions.push_back(build_scheme(request, *regime.model, regime.transport, guess));
    } catch (const InputError& error) {
      if (refusal.empty()) refusal = error.what();
    }
  }
  if (solutions.empty()) throw InputError(refusal);

  Verified first{solutions.front(), check_stability(solutions.front(), regime.velocities)};
  if (first.stability.stable()) return first;
  std::vector<Mode> suspects{first.stability.worst};
  for (const Scheme& scheme : std::span(solutions).subspan(1)) {
    if (any_grows(scheme, suspects)) continue;
    const Stability stability = check_stability(scheme, regime.velocities);
    if (stability.stable()) return {scheme, stability};
    suspects.push_back(stability.worst);
  }

  if (!request.preset || request.preset == Preset::bgk || request.preset == Preset::trt)
    return first;
  using enum Parameter;
  const std::vector candidates =
      regime.model->kind == Kind::scalar ? std::vector{alpha, beta, a, b, d1} : std::vector{c1};
  const SearchSpace space = free_space(request, regime, candidates);
  if (space.size() == 0) return first;
  // The search sees the first steps only: over a whole run, the unstable start would overflow.
  Regime brief = regime;
  brief.steps = 100;
  return descend_while_stable(space, ErrorModel(brief, 24), regime, first.scheme, {.rounds = 8})
      .value_or(first);
}

}  // namespace advecta::internal
