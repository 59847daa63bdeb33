#include "plan/scalar_form.hpp"

#include <fmt/format.h>
#include <cmath>

#include "advecta/error.hpp"
#include "core/percent.hpp"
#include "core/policy.hpp"
#include "core/threshold.hpp"
#include "medium/weigh_links.hpp"

namespace advecta::internal {
namespace {

/// In a uniform stream, the plain form keeps a smooth field that near its range if it is accurate
/// all through the run. A dot undershoots by a tenth of its error, and a plateau by more.
bool is_safe_without_bounds(const Plan& plan, const ScalarCase& scalar, const PartPlan& part) {
  if (!is_trivial(plan.setup(), scalar) || !part.values.is_smooth() ||
      !scalar.bounds.range.empty() || scalar.divergence_free)
    return false;
  if (std::isinf(part.values.finest_radius)) return true;
  const double allowed = std::holds_alternative<Gaussian>(scalar.initial) ? 8e-3 : 2e-3;
  Regime sharpest = part.regime;
  for (double& radius : sharpest.radius)
    radius = std::isinf(radius) ? radius : std::min(radius, part.values.finest_radius);
  for (; sharpest.steps > 0; sharpest.steps /= 8) {
    if (!(predict_error(part.choice.scheme, sharpest, 100) <= allowed)) return false;
  }
  return true;
}

/// `auto` may change only what the weights of the links can follow.
SchemeRequest request_on_links(const Plan& plan, const ScalarCase& scalar, const Regime& regime) {
  using enum Parameter;
  SchemeRequest request = scalar.scheme;
  Scheme wanted = Scheme::bgk(*regime.model, regime.transport);
  const auto fix = [&](std::initializer_list<Parameter> parameters) {
    for (const Parameter p : parameters) {
      if (regime.model->has(p) && !request.parameters[p])
        request.parameters[p] = wanted.parameters[p];
    }
  };
  if (scalar.velocity.is_from_flow()) {
    const Scheme& flow = plan.parts.front().choice.scheme;
    for (const UsualValue& usual : flow.model->usual)
      wanted.parameters[usual.parameter] = flow.parameters[usual.parameter];
    if (!request.sigma[Group::flux]) fix({alpha, beta, a, b, d1, d2, d3});
  } else if (!is_trivial(plan.setup(), scalar) && !regime.confined && !regime.has_fronts) {
    match_link_equilibrium(wanted);
    fix({a, b, d2, d3});
  }
  return request;
}

bool has_weights_of(const Scheme& scheme, const Scheme& flow) {
  const auto is_near = [](double x, double y) { return std::abs(x - y) < 1e-12; };
  return scheme.model->lattice == flow.model->lattice &&
         std::ranges::equal(scheme.weights(), flow.weights(), is_near);
}

/// Empty if the link form can be used.
std::string obstacle_to_links(const Plan& plan, const ScalarCase& scalar, const PartPlan& part) {
  const Scheme& scheme = part.choice.scheme;
  if (!part.advection.is_free) return part.advection.obstacle;
  if (part.form.follows_flux()) return "";
  if (scalar.velocity.is_from_flow()) {
    return has_weights_of(scheme, plan.parts.front().choice.scheme)
               ? ""
               : "its lattice or its weights are not the flow's";
  }
  if (suits_links(scheme, part.regime)) return "";
  return suits_links(scheme, {}) ? "it is too fast for the lattice at this time.step"
                                 : "its scheme has a weight that is not positive";
}

/// With a large σ, the populations of a plain linear profile lie beyond its range.
bool diffuses_too_fast(const Plan& plan, const PartPlan& part) {
  if (part.form.follows_flux()) return exceeds(part.form.following_sigma, 0.5);
  const double sigma = part.choice.scheme.sigma[Group::flux];
  return plan.setup().time.until_steady ? reaches(sigma, 0.5) : exceeds(sigma, 1);
}

ValueRange first_reach(const ScalarCase& scalar, const PartPlan& part) {
  ValueRange reach = part.values.initial + scalar.bounds.range;
  const Opening& crossed = part.advection.at_mirrors;
  // Fluid that enters through a mirror brings no scalar, and fluid that leaves concentrates it.
  if (scalar.decay > 0 || crossed.is_open()) reach.include(0);
  if (!crossed.outward) return reach;
  const ValueRange all = part.values.given + part.values.pushed;
  return reach + ValueRange::pushed_by(std::min(all.least, 0.0)) +
         ValueRange::pushed_by(std::max(all.most, 0.0));
}

/// The end of the range that is nearer to zero, if all values lie far from zero.
double background_of(const Plan& plan, const ScalarCase& scalar, const PartPlan& part,
                     bool on_links) {
  const bool is_used_up = part.values.pushed.least == 0;
  const bool keeps_constants =
      scalar.decay == 0 && !is_used_up && !scalar.is_on_walls &&
      (on_links ? !part.advection.at_mirrors.is_open() : is_trivial(plan.setup(), scalar));
  // The library can give such a scalar a velocity that needs another background, and the flow
  // would not know.
  const std::optional<FlowCase>& flow = plan.setup().flow;
  const bool pushes_from_outside = flow && flow->buoyancy && !scalar.velocity.is_from_flow() &&
                                   plan.setup().scalars[flow->buoyancy->scalar].name == scalar.name;
  const ValueRange& given = part.values.given;
  const double nearest = std::clamp(0.0, given.least, given.most);
  return keeps_constants && !pushes_from_outside && std::abs(nearest) > 2 * given.width() ? nearest
                                                                                          : 0;
}

void check_given_bounds(const ScalarCase& scalar, const PartPlan& part) {
  const ValueRange& range = scalar.bounds.range;
  const ValueRange& given = part.values.given;
  if (range.empty()) return;
  if (!part.why_unbounded.empty())
    throw InputError(fmt::format("{}: they cannot be kept, because {}", scalar.bounds.citation,
                                 part.why_unbounded));
  if ((range + given).width() <= range.width() * (1 + 1e-6)) return;
  throw InputError(fmt::format(
      "{}: the initial and boundary values run from {:g} to {:g}, which is outside them",
      scalar.bounds.citation, given.least, given.most));
}

}  // namespace

void choose_scalar_scheme(const Plan& plan, const ScalarCase& scalar, PartPlan& part,
                          Effort effort) {
  if (part.form.follows_flux()) {
    part.regime.on_links = true;
    part.choice = {Scheme::bgk(*part.regime.model, part.regime.transport),
                   "auto",
                   {},
                   "weights that follow the flux"};
    return;
  }
  if (scalar.material_request) {
    part.regime.on_links = true;
    SchemeRequest usual_weights = request_on_links(plan, scalar, part.regime);
    usual_weights.preset.reset();
    part.choice = {choose_scheme(usual_weights, part.regime, Effort::none).scheme,
                   "auto",
                   {},
                   "two rates in each cell, from its material"};
    return;
  }
  const bool trivial = is_trivial(plan.setup(), scalar);
  const bool may_need_links = scalar.scheme.preset == Preset::automatic && part.advection.is_free &&
                              (!trivial || scalar.wants_bounds());
  if (!may_need_links || (trivial && part.values.is_smooth())) {
    part.choice = choose_scheme(scalar.scheme, part.regime, effort);
    if (!may_need_links || is_safe_without_bounds(plan, scalar, part)) return;
  }
  part.regime.on_links = true;
  part.regime.has_fronts = scalar.wants_bounds() && !part.values.is_smooth();
  part.choice = choose_scheme(request_on_links(plan, scalar, part.regime), part.regime, effort);
}

ScalarForm choose_form(const Plan& plan, const ScalarCase& scalar, PartPlan& part) {
  if (scalar.resumed) return *scalar.resumed;
  part.why_plain = obstacle_to_links(plan, scalar, part);
  const bool can_use_links = part.advection.is_free && part.why_plain.empty();

  part.why_unbounded = part.why_plain;
  if (scalar.divergence_free == false) part.why_unbounded = "the case has 'divergence_free: false'";
  if (can_use_links && diffuses_too_fast(plan, part))
    part.why_unbounded = "the time step is long for this diffusivity";
  if (scalar.wants_bounds() && !part.regime.on_links &&
      is_safe_without_bounds(plan, scalar, part)) {
    part.why_plain.clear();
    part.why_unbounded = "the field is smooth, and the scheme accurate enough to need none";
  }
  if (!scalar.wants_bounds()) part.why_unbounded.clear();
  check_given_bounds(scalar, part);

  const ValueSurvey& values = part.values;
  ScalarForm form{.following_sigma = part.form.following_sigma};
  form.bounded = can_use_links && scalar.wants_bounds() && part.why_unbounded.empty();
  form.on_links = form.bounded || scalar.material_request || form.follows_flux() ||
                  (can_use_links && !is_trivial(plan.setup(), scalar));
  form.reach = first_reach(scalar, part);
  if (values.is_smooth() && scalar.bounds.range.empty() && !form.follows_flux())
    form.margin = policy::smooth_margin * values.initial.width();
  form.background = background_of(plan, scalar, part, form.on_links);
  form.magnitude = std::max(
      {values.given.most - form.background, form.background - values.given.least,
       values.largest_supply * plan.units.time / plan.domain->of(scalar).least_capacity()});
  if (form.magnitude == 0) form.magnitude = values.borrowed_magnitude;
  if (!std::isnormal(form.magnitude)) form.magnitude = 1;
  return form;
}

std::vector<std::string> form_warnings(const ScalarCase& scalar, const PartPlan& part) {
  std::vector<std::string> warnings;
  if (const double change = part.advection.change.value_or(0); part.form.on_links && change > 0.1) {
    warnings.push_back(
        fmt::format("{}: its velocity had to change by {} to be free of divergence; check that it "
                    "fits the geometry and the boundaries, or use a finer grid",
                    scalar.name, percent(change)));
  }
  double net = 0;
  double gross = 0;
  for (const auto& [name, inflow] : part.advection.given_inflows) {
    net += inflow;
    gross += std::abs(inflow) / 2;
  }
  const bool has_both = std::abs(net) < 1.9 * gross;
  if (part.form.on_links && has_both && std::abs(net) > 0.1 * gross &&
      scalar.kept_rates == KeptRates::inlets)
    warnings.push_back(fmt::format(
        "{}: in its velocity's file, {:.3g} enters and {:.3g} leaves in a unit of time. The inlets "
        "keep their rates; 'keep_rates: outlets' trusts the outlets instead",
        scalar.name, gross + net / 2, gross - net / 2));
  // At rest, a scheme with empty links is that of finite volumes, which needs no bounds.
  if (!part.why_plain.empty() && !scalar.material_request && !part.advection.compresses &&
      !scalar.velocity.is_at_rest()) {
    warnings.push_back(
        fmt::format("{}: it runs without bounds and with its velocity as it is, because {}; so it "
                    "may leave the range of its values",
                    scalar.name, part.why_plain));
  }
  return warnings;
}

}  // namespace advecta::internal
