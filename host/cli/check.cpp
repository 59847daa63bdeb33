#include <fmt/format.h>

#include <cmath>

#include "case/write_case.hpp"
#include "cli/common.hpp"
#include "core/percent.hpp"
#include "simulation/resources.hpp"

namespace advecta::internal::cli {
namespace {

Json describe(const PartPlan& part) {
  const Regime& regime = part.regime;
  const bool flow = regime.model->kind == Kind::flow;
  const double speed = regime.top_speed();
  // A scalar has no sound; its Mach number is the one that a flow of that speed would have.
  const double sound = std::sqrt(flow ? part.choice.scheme.sound_speed_square() : 1.0 / 3);
  Json json{{"lattice", regime.model->lattice},
            {flow ? "lattice_viscosity" : "lattice_diffusivity", regime.transport},
            {"lattice_speed", speed},
            {flow ? "cell_reynolds" : "cell_peclet", speed / regime.transport},
            {"mach", speed / sound},
            {"scheme_name", part.choice.name},
            {"scheme", scheme_json(part.choice.scheme)},
            {"stable", part.choice.stability.stable()}};
  if (part.divergence) json["relative_divergence"] = *part.divergence;
  return json;
}

/// What the scalar will keep to, as far as the surveys of its values can tell.
ValueRange expected_bounds(const PartPlan& part, const ScalarForm& form) {
  return form.reach + part.values.given + part.values.pushed;
}

void describe_form(const PartPlan& part, const ScalarForm& form, Json& json) {
  json["form"] = form.on_links ? "links" : "plain";
  if (form.on_links && part.carriage.change) json["velocity_change"] = *part.carriage.change;
  json["compresses"] = part.carriage.compresses;
  const ValueRange bounds = expected_bounds(part, form);
  json["bounds"] = form.bounded ? Json{bounds.least, bounds.most} : Json("none");
}

void print_form(const PartPlan& part, const ScalarForm& form) {
  if (part.carriage.compresses) {
    fmt::print("  the velocity compresses the scalar, and is used as it is: {}\n", part.why_plain);
  } else if (form.on_links && part.carriage.change) {
    fmt::print("  the velocity is made free of divergence, which changes it by {}\n",
               percent(*part.carriage.change));
  }
  const ValueRange bounds = expected_bounds(part, form);
  if (form.bounded) {
    fmt::print("  bounds: {:g} to {:g}\n", bounds.least, bounds.most);
  } else {
    fmt::print("  bounds: none{}{}\n", part.why_unbounded.empty() ? "" : ", because ",
               part.why_unbounded);
  }
}

void print_plan(const PartPlan& part, const Json& entry) {
  const bool flow = part.regime.model->kind == Kind::flow;
  const double speed = entry["lattice_speed"];
  const Stability& stability = part.choice.stability;
  fmt::print("{}\n  in lattice units: {} {:.6g}, top speed {:.4g}\n", part_heading(part),
             flow ? "viscosity" : "diffusivity", part.regime.transport, speed);
  fmt::print("  cell {} number {:.4g}, Mach number {:.3g}\n", flow ? "Reynolds" : "Péclet",
             speed / part.regime.transport, entry["mach"].get<double>());
  if (part.divergence)
    fmt::print("  divergence of the velocity: {:.2g} of its gradient\n", *part.divergence);
  fmt::print("  scheme: {}\n  {}\n", scheme_yaml(part.choice.scheme),
             stability.stable() ? "linearly stable" : "linearly unstable");
}

}  // namespace

int check(const Options& options) {
  Case loaded = load_case(options);
  const Backend backend = choose_backend(options);

  const Plan plan = plan_to_run(std::move(loaded), backend, options);
  const Case& setup = plan.setup;
  if (!options.ranks->is_first()) return success;

  const Resources needs = estimate_resources(setup, backend, plan.problem().parts);
  const Index every = setup.output.every > 0 ? setup.output.every : std::max<Index>(plan.steps, 1);
  const Index frames = setup.output.fields.empty() ? 0 : 1 + (plan.steps + every - 1) / every;
  const double memory = needs.solver + needs.fields;
  // The last checkpoint stays until the next is whole.
  const int checkpoints = setup.checkpoint_every > 0 ? 2 : 0;
  const double disk = needs.frame * static_cast<double>(frames) + needs.checkpoint * checkpoints;
  const Vector<int> whole = setup.grid.whole();
  const std::vector<int> cells(whole.begin(), whole.begin() + setup.grid.dimensions);
  Json result{{"cells", cells},
              {"spacing", plan.units.length},
              {"time_step", plan.units.time},
              {"steps", plan.steps},
              {"backend", backend.name()},
              {"memory_bytes", memory},
              {"disk_bytes", disk},
              {"frames", frames},
              {"warnings", plan.warnings}};
  result["porosity"] = plan.porosity();
  const std::optional<double> connected = plan.connected_porosity();
  if (connected) result["connected_porosity"] = *connected;
  result["fluid_cells"] = plan.fluid_cells;
  for (int i = 0; i < std::ssize(plan.parts); ++i) {
    Json& entry = entry_of(result, plan.parts[i]) = describe(plan.parts[i]);
    if (plan.scalar_of_part(i) != nullptr) describe_form(plan.parts[i], plan.parts[i].form, entry);
  }
  if (options.json) {
    fmt::print("{}", to_text(result));
    return success;
  }

  fmt::print("domain: {} cells of size {:g}, {}\ntime: {}\n", fmt::join(cells, " x "),
             plan.units.length, precision_names.at(static_cast<std::size_t>(setup.precision)),
             time_text(plan));
  if (setup.geometry)
    fmt::print("geometry: {} fluid cells, porosity {:.6g}\n", plan.fluid_cells, plan.porosity());
  if (connected) fmt::print("  connected porosity: {:.6g}\n", *connected);
  for (int i = 0; i < std::ssize(plan.parts); ++i) {
    print_plan(plan.parts[i], entry_of(result, plan.parts[i]));
    if (plan.scalar_of_part(i) != nullptr) print_form(plan.parts[i], plan.parts[i].form);
  }
  fmt::print("memory: {} {}on {}\ndisk: {} in {} frames{}\nthe case is valid\n", bytes_text(memory),
             setup.grid.is_slab() ? "for each rank " : "", backend.description(), bytes_text(disk),
             frames, checkpoints > 0 ? " and two checkpoints" : "");
  return success;
}

}  // namespace advecta::internal::cli
