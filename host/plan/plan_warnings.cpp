#include "plan/plan_warnings.hpp"

#include <fmt/ranges.h>

#include "core/percent.hpp"
#include "core/policy.hpp"
#include "plan/scalar_form.hpp"

namespace advecta::internal {
namespace {

void warn_about_scheme(const TransportCase& transport, const PartPlan& part, Warnings& warnings) {
  const Scheme& scheme = part.choice.scheme;
  const Model& model = *scheme.model;
  const double speed = part.regime.top_speed();
  const double square_ratio = speed * speed / scheme.sound_speed_square();
  // At a high Péclet number the diagonals would do more harm than this error.
  if (transport.names_lattice && model.kind == Kind::scalar && !model.has(Parameter::d1) &&
      speed > 0 && !part.form.follows_flux() &&
      !(part.regime.confined && speed > policy::following_cell_peclet * part.regime.transport)) {
    warnings.push_back(fmt::format(
        "{}: on {} the diffusivity depends on the velocity: along it, it is {} too low; {} "
        "has no such error",
        part.name, model.lattice, percent(square_ratio), model.dimensions == 2 ? "D2Q9" : "D3Q19"));
  }
  if (model.kind == Kind::flow && square_ratio > 0.09) {
    warnings.push_back(
        fmt::format("flow: the Mach number is {:.2g}, so the fluid is noticeably compressible; "
                    "shorten time.step",
                    std::sqrt(square_ratio)));
  }
}

void warn_about_carrier(const Plan& plan, const ScalarCase& scalar, const PartSurvey& survey,
                        Warnings& warnings) {
  if (const FrameSeries* series = scalar.velocity.series();
      series != nullptr &&
      (series->times().front() > 0 || series->times().back() < plan.duration() * (1 - 1e-9))) {
    warnings.push_back(
        fmt::format("{}: the frames of its velocity run from t={:g} to {:g}; outside that, the "
                    "first or the last one holds",
                    scalar.name, series->times().front(), series->times().back()));
  }
  if (const std::optional<Divergence>& divergence = survey.divergence) {
    const double per_step = divergence->largest / plan.units.speed();
    if (!plan.parts[scalar.index].form.on_links && divergence->relative > 0.05 &&
        per_step * static_cast<double>(plan.steps) > 0.05) {
      warnings.push_back(
          fmt::format("{}: its velocity is not free of divergence, which is {} of the "
                      "gradient and reaches {:.3g} a step. "
                      "The scalar keeps its total, but will pile up where the flow converges",
                      scalar.name, percent(divergence->relative), per_step));
    }
  }
  for (int a = 0; a < 3 && scalar.velocity.is_from_flow(); ++a) {
    if (!scalar.boundaries.periodic()[a] || plan.setup().part(0).boundaries.periodic()[a]) continue;
    warnings.push_back(
        fmt::format("{0}: it is periodic along {1}, and the flow is not; to keep it in, give it "
                    "boundaries at {1}- and {1}+",
                    scalar.name, "xyz"[a]));
  }
}

void warn_about_rates(const Plan& plan, const ScalarCase& scalar, Warnings& warnings) {
  if (const double decay = scalar.decay * plan.units.time; decay > 1 && !scalar.reacts()) {
    warnings.push_back(fmt::format(
        "{}: it decays within one step (decay × step = {:.3g}), which the run cannot follow; "
        "shorten time.step",
        scalar.name, decay));
  }
  const std::shared_ptr<const MaterialCells>& materials = plan.domain->of(scalar).materials;
  if (!materials || plan.setup().precision != Precision::float32 ||
      plan.parts[scalar.index].form.follows_flux())
    return;
  const ValueRange& range = materials->diffusivities;
  if (plan.parts[scalar.index].choice.scheme.sigma[Group::flux] * range.least / range.most < 3e-6)
    warnings.push_back(
        scalar.material_request.value().diffusivity.citation +
        ": float32 rounds its smallest values by more than 1%; use 'precision: float64'");
}

}  // namespace

Warnings domain_warnings(const Domain& domain) {
  const Case& setup = domain.setup();
  Warnings warnings = setup.file_warnings;
  if (const std::shared_ptr<const Field>& drag = domain.parts.front().drag) {
    const bool is_single = setup.precision == Precision::float32;
    if (const double most = is_single ? 1e3 : 1e12; range_of(*drag, domain.grid).most > 1.01 * most)
      warnings.push_back(fmt::format(
          "flow.permeability: below {:.3g}, rounding may spoil the flow through it{}",
          std::pow(domain.grid.spacing, 2) / most, is_single ? "; use 'precision: float64'" : ""));
  }
  if (!setup.geometry) return warnings;
  const Geometry& geometry = *setup.geometry;
  for (int part = 0; part < setup.part_count(); ++part) {
    if (geometry.flat_patches && geometry.solid->closes_box[0] && !geometry.holds_fluid &&
        std::ranges::count(setup.part(part).boundaries.closed_by_solid, true) > 0)
      warnings.push_back(setup.part(part).name +
                         ": the box is that of the mesh, so each face without a condition is "
                         "closed; give it as 'periodic' or as 'solid' to say which you mean");
  }
  for (const std::string& warning : geometry.warnings ? geometry.warnings(domain.grid) : Warnings())
    warnings.push_back(geometry.citation + ": " + warning);
  if (domain.porosity() == 1 && !geometry.is_implied)
    warnings.push_back(geometry.citation +
                       ": it makes no cell solid; check that it lies in the domain");
  return warnings;
}

Warnings part_warnings(const Plan& plan, int part, const PartSurvey& survey) {
  Warnings warnings;
  warn_about_scheme(plan.setup().part(part), plan.parts[part], warnings);
  if (const ScalarCase* scalar = plan.scalar_of_part(part)) {
    std::ranges::copy(form_warnings(*scalar, plan.parts[part]), std::back_inserter(warnings));
    warn_about_carrier(plan, *scalar, survey, warnings);
    warn_about_rates(plan, *scalar, warnings);
  }
  return warnings;
}

Warnings scalar_refusals(const Plan& plan, const ScalarCase& scalar) {
  const PartPlan& part = plan.parts[scalar.index];
  const bool is_in_eddies =
      scalar.velocity.is_from_flow() && plan.parts.front().regime.is_turbulent;
  Warnings refusals;
  if (is_in_eddies && !part.form.on_links) {
    refusals.push_back(fmt::format(
        "{}: it cannot get the eddy diffusivity of the turbulence, because {}", part.citation,
        part.why_plain.empty() ? "the case has 'divergence_free: false'" : part.why_plain));
  }
  if (!part.form.on_links && !scalar.velocity.is_at_rest() &&
      scalar.boundaries.any_condition(&Condition::returning))
    refusals.push_back(
        fmt::format("{}: 'backflow' needs bounds, and a velocity without divergence; use 'outflow'",
                    scalar.name));
  if (!scalar.material_request) return refusals;
  const std::string& citation = scalar.material_request->diffusivity.citation;
  if (!part.why_plain.empty()) {
    refusals.push_back(
        fmt::format("{}: a capacity, or a diffusivity that varies, needs a velocity without "
                    "divergence, and {}{}",
                    citation, part.why_plain,
                    part.advection.compresses ? "; 'divergence_free: true' removes it" : ""));
  }
  if (scalar.has_live_diffusivity() && !plan.setup().output.planes.empty())
    refusals.push_back(
        citation + ": if it names a scalar, what diffuses across output.planes cannot be counted");
  if (is_in_eddies)
    refusals.push_back(citation +
                       ": a turbulent flow cannot carry a scalar with a capacity, or with a "
                       "diffusivity that varies");
  return refusals;
}

std::string describe_instability(const Plan& plan) {
  const auto listed = [&](const Vector<double>& v) {
    return fmt::format("({:.3g})", fmt::join(std::span(v).first(plan.grid().dimensions), ", "));
  };
  std::vector<std::string> messages;
  for (const PartPlan& part : plan.parts) {
    const Mode& mode = part.choice.stability.worst;
    if (!mode.grows()) continue;
    messages.push_back(fmt::format(
        "{}: the scheme is linearly unstable: at the lattice velocity {}, the wave k = {} grows by "
        "a factor {:.6f} a step, and doubles in {:.0f} steps. {}horten time.step to lower the "
        "lattice speed, or refine the grid. The option --force runs it as it is.",
        part.citation, listed(mode.velocity), listed(mode.k), mode.radius,
        std::ceil(std::log(2) / std::log(mode.radius)),
        part.choice.name == "auto" ? "No stable one was found. S" : "Use 'scheme: auto', s"));
  }
  return fmt::format("{}", fmt::join(messages, "\n"));
}

}  // namespace advecta::internal
