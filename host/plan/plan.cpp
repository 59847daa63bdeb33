#include "plan/plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "advecta/error.hpp"
#include "core/percent.hpp"
#include "plan/case_survey.hpp"
#include "plan/cell_storage.hpp"
#include "plan/driven_speed.hpp"
#include "plan/inlets.hpp"
#include "plan/pore_space.hpp"
#include "plan/resolution.hpp"
#include "plan/scalar_form.hpp"
#include "plan/shortcuts.hpp"
#include "plan/time_step.hpp"
#include "platform/stopwatch.hpp"

namespace advecta::internal {
namespace {

/// An estimate above this says little about the flow, and would refuse schemes that serve it.
constexpr double most_estimated_speed = 0.1;

class Planner {
 public:
  Planner(Case setup, Effort effort, Notice notice) : effort_(effort), notice_(std::move(notice)) {
    plan_.setup = std::move(setup);
  }

  Plan make() && {
    const Case& setup = plan_.setup;
    plan_.warnings = setup.file_warnings;
    survey_solid();
    if (plan_.setup.flow) fit_rates(setup.grid, *plan_.setup.flow);
    choose_units();
    values_ = survey_values(setup, plan_.duration());
    if (setup.flow) add_flow(*setup.flow);
    for (const ScalarCase& scalar : setup.scalars) add_scalar(scalar);
    if (!refusals_.empty()) throw InputError(fmt::format("{}", fmt::join(refusals_, "\n")));
    survey_pore_space(plan_);
    std::ranges::copy(forgotten_openings(setup), std::back_inserter(plan_.warnings));
    for (int part = 0; part < setup.part_count(); ++part)
      std::ranges::copy(resolution_warnings(plan_, part), std::back_inserter(plan_.warnings));
    return std::move(plan_);
  }

 private:
  void survey_solid() {
    Case& setup = plan_.setup;
    fill_solid(setup);
    plan_.fluid_cells = setup.grid.fluid_cells();
    if (!setup.geometry) return;
    if (plan_.fluid_cells == 0) {
      throw InputError(setup.geometry->citation +
                       ": it leaves no fluid cell; check 'fluid', and that it lies in the domain");
    }
    if (setup.geometry->solid->closes_box && !setup.geometry->holds_fluid)
      warn_about_closed_faces();
    if (plan_.porosity() == 1 && !setup.geometry->is_implied)
      plan_.warnings.push_back(setup.geometry->citation +
                               ": it makes no cell solid; check that it lies in the domain");
  }

  void warn_about_closed_faces() {
    for (int part = 0; part < plan_.setup.part_count(); ++part) {
      const TransportCase& transport = plan_.setup.part(part);
      if (std::ranges::count(transport.boundaries.closed_by_solid, true) == 0) continue;
      plan_.warnings.push_back(transport.name +
                               ": the box is that of the mesh, so each face without a condition is "
                               "closed; give it as 'periodic' or as 'solid' to say which you mean");
    }
  }

  /// The speeds that a run meets can depend on its length, and its length on the step.
  void choose_units() {
    const Case& setup = plan_.setup;
    const auto length_with = [&](const TimeStep& step) {
      return static_cast<double>(step.count) * step.length;
    };
    double top_speed = 0;
    if (!setup.time.step && !setup.time.end) top_speed = survey_case(setup, 0).top_speed();
    survey_ = survey_case(setup, length_with(choose_time_step(setup, top_speed)));
    const double duration = length_with(choose_time_step(setup, survey_.top_speed()));
    survey_advection(duration);
    const double sound_speed = plan_.setup.flow ? plan_inlets(*plan_.setup.flow, duration) : 0;
    const TimeStep step = choose_time_step(setup, survey_.top_speed(), sound_speed);
    plan_.units = {setup.grid.spacing, step.length, survey_.mean_density};
    plan_.time_step_reason = step.reason;
    plan_.steps = step.count;
  }

  /// Returns the speed of sound that the flow needs.
  double plan_inlets(FlowCase& flow, double duration) {
    const Case& setup = plan_.setup;
    const InletSurvey inlets = survey_inlets(setup.grid, flow, duration);
    if (!inlets.imbalance.empty()) plan_.warnings.push_back(inlets.imbalance);
    if (flow.divergence_free == true && !inlets.all_drain) {
      throw InputError(
          "flow.initial.divergence_free: each inlet must lie on a face, and have a path "
          "to a boundary with a given pressure");
    }
    plan_.density_spread = survey_.density_spread;
    if (setup.time.step) return 0;
    plan_.may_shorten_step = inlets.imbalance.empty();
    if (!flow.divergence_free)
      flow.divergence_free = inlets.all_drain && inlets.jump > 0.01 * inlets.top_speed;
    return least_sound_speed(setup, inlets, survey_.mean_density, duration);
  }

  void survey_advection(double duration) {
    for (ScalarCase& scalar : plan_.setup.scalars) {
      VelocitySurvey& speeds =
          survey_.parts[plan_.part_of_scalar(static_cast<int>(advections_.size()))].velocities;
      const Advection& advection =
          advections_.emplace_back(advection_of(plan_.setup, scalar, speeds, duration, notice_));
      if (is_better_without_diagonals(scalar, advection, speeds))
        scalar.model = &find_model(Kind::scalar, scalar.model->dimensions == 2 ? "D2Q5" : "D3Q7");
      // What can no longer vanish into a wall has to pass through the throats.
      if (advection.top_speed > 1.1 * speeds.top_speed())
        speeds.add_all_directions(advection.top_speed, plan_.setup.grid.dimensions);
      if (advection.is_free && scalar.velocity.is_from_flow()) take_lattice_of_flow(scalar);
    }
  }

  /// In narrow pores the small weights of the diagonals make the bounds act often, which smears a
  /// front. And where nearly all the fluid is slow, the diagonals have little else to do.
  /// Steady diffusion through pores leaves them empty. Between materials they would cut corners.
  bool is_better_without_diagonals(const ScalarCase& scalar, const Advection& advection,
                                   const VelocitySurvey& speeds) const {
    const Case& setup = plan_.setup;
    const Grid& grid = setup.grid;
    if (scalar.materials && scalar.velocity.is_at_rest()) return !scalar.names_lattice;
    if (!grid.solid || grid.dimensions != 3 || scalar.names_lattice ||
        scalar.velocity.is_from_flow() || scalar.scheme.preset != Preset::automatic ||
        scalar.scheme.fixes_a_value())
      return false;
    if (scalar.velocity.is_at_rest())
      return setup.time.until_steady && !setup.geometry.value().solid->is_curved;
    return advection.is_free && speeds.top_speed() * grid.spacing > 10 * scalar.transport &&
           speeds.top_speed() > 4 * speeds.rms_speed();
  }

  /// Only on the flow's own links does the flow have no divergence.
  void take_lattice_of_flow(ScalarCase& scalar) {
    const Model* model = scalar_model_of(*plan_.setup.part(0).model);
    const SchemeRequest& request = scalar.scheme;
    const bool fits_any_lattice = !request.fixes_a_value() &&
                                  (request.preset == Preset::automatic ||
                                   request.preset == Preset::bgk || request.preset == Preset::trt);
    if (model == nullptr || model == scalar.model || !fits_any_lattice) return;
    plan_.warnings.push_back(
        fmt::format("{}: it runs on the flow's lattice, {}, where the flow has no divergence; "
                    "'divergence_free: false' keeps it on {}",
                    scalar.name, model->lattice, scalar.model->lattice));
    scalar.model = model;
  }

  Regime regime_of(const TransportCase& transport, bool moves_with_flow) const {
    const PartSurvey& survey = survey_.parts[plan_.parts.size()];
    const double to_lattice = 1 / plan_.units.speed();
    VelocitySurvey velocities = survey.velocities;
    velocities.rescale(to_lattice);
    const double top = velocities.top_speed();
    // A flow that is driven or far from uniform will turn its velocities in any direction.
    if (moves_with_flow && (survey_.driven_speed > 0 || !velocities.is_nearly_uniform())) {
      const double estimate =
          std::min(top + survey_.driven_speed * to_lattice, most_estimated_speed);
      velocities.add_all_directions(std::max(top, estimate), plan_.setup.grid.dimensions);
    }

    velocities.rescale(1 / transport.least_capacity());

    Regime regime;
    regime.model = transport.model;
    regime.transport = transport.transport / transport.least_capacity() / plan_.units.diffusivity();
    regime.velocities = velocities.extremes();
    regime.uniform = velocities.is_nearly_uniform();
    regime.velocity = regime.uniform ? velocities.mean()
                                     : scaled(regime.velocities.front(),
                                              velocities.rms_speed() / velocities.top_speed());
    regime.cells = plan_.setup.grid.whole();
    regime.confined = plan_.setup.has_boundaries(transport) || plan_.setup.time.until_steady;
    regime.has_solid = plan_.setup.geometry.has_value();
    regime.steps = plan_.setup.time.until_steady ? std::min<Index>(plan_.steps, 1000) : plan_.steps;
    regime.start = transport.start;
    regime.radius = survey.radius;
    return regime;
  }

  /// `choose(part)` sets the part's choice. Returns whether all parts so far have a scheme.
  template <class Choose>
  bool add_part(const TransportCase& transport, bool moves_with_flow, PartPlan part,
                Choose choose) {
    part.name = transport.name;
    part.citation = transport.scheme_citation;
    part.regime = regime_of(transport, moves_with_flow);
    part.has_head_start =
        may_have_head_start(plan_.setup, static_cast<int>(plan_.parts.size()), survey_.top_speed());
    try {
      const double speed = part.regime.top_speed();
      if (!(speed < 1) || !std::isnormal(part.regime.transport)) {
        throw InputError(fmt::format(
            "no scheme works at a speed of {:.3g} cells a step and a diffusivity or viscosity of "
            "{:.3g} in lattice units; aim at a speed of 0.1 with a shorter time.step",
            speed, part.regime.transport));
      }
      const Stopwatch watch;
      choose(part);
      plan_.tuning_seconds += watch.seconds();
      warn_about(transport, part);
    } catch (const InputError& error) {
      refusals_.push_back(fmt::format("{}: {}", part.citation, error.what()));
    }
    plan_.parts.push_back(part);
    return refusals_.empty();
  }

  void add_flow(const FlowCase& flow) {
    add_part(flow, true, {}, [&](PartPlan& part) {
      part.regime.is_turbulent = flow.turbulence.has_value();
      part.choice = choose_scheme(flow.scheme, part.regime, effort_);
    });
  }

  void add_scalar(const ScalarCase& scalar) {
    PartPlan surveyed;
    // After a refusal there may be no flow's scheme to match.
    if (refusals_.empty())
      surveyed.advection = std::move(advections_[plan_.parts.size() - plan_.part_of_scalar(0)]);
    surveyed.values = values_[plan_.parts.size() - plan_.part_of_scalar(0)];
    const auto choose = [&](PartPlan& part) { choose_scalar_scheme(plan_, scalar, part, effort_); };
    if (!add_part(scalar, scalar.velocity.is_from_flow(), std::move(surveyed), choose)) return;
    PartPlan& part = plan_.parts.back();
    part.form = choose_form(plan_, scalar, part);
    std::ranges::copy(form_warnings(scalar, part), std::back_inserter(plan_.warnings));
    if (scalar.velocity.is_from_flow() && plan_.parts.front().regime.is_turbulent &&
        !part.form.on_links) {
      refusals_.push_back(fmt::format(
          "{}: it cannot get the eddy diffusivity of the turbulence, because {}", part.citation,
          part.why_plain.empty() ? "the case has 'divergence_free: false'" : part.why_plain));
    }
    if (scalar.materials) check_materials(scalar, part);
    warn_about_carrier(scalar);
    if (const double decay = scalar.decay * plan_.units.time; decay > 1 && !scalar.reacts()) {
      plan_.warnings.push_back(fmt::format(
          "{}: it decays within one step (decay × step = {:.3g}), which the run cannot follow; "
          "shorten time.step",
          scalar.name, decay));
    }
  }

  void check_materials(const ScalarCase& scalar, const PartPlan& part) {
    const std::string& citation = scalar.material_request.value().diffusivity.citation;
    if (!part.why_plain.empty()) {
      refusals_.push_back(
          fmt::format("{}: a capacity, or a diffusivity that varies, needs a velocity without "
                      "divergence, and {}{}",
                      citation, part.why_plain,
                      part.advection.compresses ? "; 'divergence_free: true' removes it" : ""));
    }
    if (scalar.velocity.is_from_flow() && plan_.parts.front().regime.is_turbulent)
      refusals_.push_back(citation +
                          ": a turbulent flow cannot carry a scalar with a capacity, or with a "
                          "diffusivity that varies");
    const ValueRange& range = scalar.materials->diffusivities;
    if (const double least = part.choice.scheme.sigma[Group::flux] * range.least / range.most;
        least < 3e-6 && plan_.setup.precision == Precision::float32)
      plan_.warnings.push_back(
          citation +
          ": float32 rounds its smallest values by more than 1%; use 'precision: float64'");
  }

  void warn_about_carrier(const ScalarCase& scalar) {
    if (const FrameSeries* series = scalar.velocity.series();
        series != nullptr &&
        (series->times().front() > 0 || series->times().back() < plan_.duration() * (1 - 1e-9))) {
      plan_.warnings.push_back(
          fmt::format("{}: the frames of its velocity run from t={:g} to {:g}; outside that, the "
                      "first or the last one holds",
                      scalar.name, series->times().front(), series->times().back()));
    }
    if (const std::optional<Divergence>& divergence =
            survey_.parts[plan_.parts.size() - 1].divergence) {
      plan_.parts.back().divergence = divergence->relative;
      const double per_step = divergence->largest / plan_.units.speed();
      if (!plan_.parts.back().form.on_links && divergence->relative > 0.05 &&
          per_step * static_cast<double>(plan_.steps) > 0.05) {
        plan_.warnings.push_back(
            fmt::format("{}: its velocity is not free of divergence, which is {} of the "
                        "gradient and reaches {:.3g} a step. "
                        "The scalar keeps its total, but will pile up where the flow converges",
                        scalar.name, percent(divergence->relative), per_step));
      }
    }
    for (int a = 0; a < 3 && scalar.velocity.is_from_flow(); ++a) {
      if (!scalar.boundaries.periodic()[a] || plan_.setup.part(0).boundaries.periodic()[a])
        continue;
      plan_.warnings.push_back(
          fmt::format("{0}: it is periodic along {1}, and the flow is not; to keep it in, give it "
                      "boundaries at {1}- and {1}+",
                      scalar.name, "xyz"[a]));
    }
  }

  void warn_about(const TransportCase& transport, const PartPlan& part) {
    const Scheme& scheme = part.choice.scheme;
    const Model& model = *scheme.model;
    const double speed = part.regime.top_speed();
    const double square_ratio = speed * speed / scheme.sound_speed_square();
    if (transport.names_lattice && model.kind == Kind::scalar && !model.has(Parameter::d1) &&
        speed > 0) {
      plan_.warnings.push_back(fmt::format(
          "{}: on {} the diffusivity depends on the velocity: along it, it is {} too low; {} "
          "has no such error",
          part.name, model.lattice, percent(square_ratio),
          model.dimensions == 2 ? "D2Q9" : "D3Q19"));
    }
    if (model.kind == Kind::flow && square_ratio > 0.09) {
      plan_.warnings.push_back(
          fmt::format("flow: the Mach number is {:.2g}, so the fluid is noticeably compressible; "
                      "shorten time.step",
                      std::sqrt(square_ratio)));
    }
  }

  Effort effort_;
  Notice notice_;
  Plan plan_;
  CaseSurvey survey_;
  std::vector<Advection> advections_;  ///< of the scalars
  std::vector<ValueSurvey> values_;    ///< likewise
  std::vector<std::string> refusals_;
};

}  // namespace

Plan make_plan(Case setup, Effort effort, const Notice& notice) {
  return Planner(std::move(setup), effort, notice).make();
}

std::string describe_instability(const Plan& plan) {
  const auto listed = [&](const Vector<double>& v) {
    return fmt::format("({:.3g})", fmt::join(std::span(v).first(plan.setup.grid.dimensions), ", "));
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
