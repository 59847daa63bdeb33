#include <fmt/format.h>
#include <fmt/ranges.h>

#include <cmath>

#include "case/write_case.hpp"
#include "cli/common.hpp"
#include "cli/files_text.hpp"
#include "cli/stream_patches.hpp"
#include "core/percent.hpp"
#include "expression/compile.hpp"
#include "plan/holding.hpp"
#include "plan/method.hpp"
#include "plan/resolution.hpp"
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
  if (flow) json["under_resolved"] = is_under_resolved(part.regime);
  if (part.divergence) json["relative_divergence"] = *part.divergence;
  return json;
}

/// What the scalar will keep to, as far as the surveys of its values can tell.
ValueRange expected_bounds(const PartPlan& part, const ScalarForm& form) {
  return form.reach + part.values.given + part.values.pushed;
}

void describe_form(const PartPlan& part, const ScalarForm& form, Json& json) {
  json["form"] = form.on_links ? "links" : "plain";
  if (form.on_links && part.advection.change) json["velocity_change"] = *part.advection.change;
  for (const auto& [name, inflow] : part.advection.inflows) {
    json["given_rate." + name] = part.advection.given_inflows.at(name);
    json["rate." + name] = inflow;
  }
  json["compresses"] = part.advection.compresses;
  const ValueRange bounds = expected_bounds(part, form);
  json["bounds"] = form.bounded ? Json{bounds.least, bounds.most} : Json("none");
}

void print_form(const PartPlan& part, const ScalarForm& form) {
  if (part.advection.compresses) {
    fmt::print("  the velocity compresses the scalar, and is used as it is: {}\n", part.why_plain);
  } else if (form.on_links && part.advection.change) {
    fmt::print("  the velocity is made free of divergence, which changes it by {}\n",
               percent(*part.advection.change));
    for (const auto& [name, inflow] : part.advection.inflows)
      fmt::print("  the rate into {}: {:.4g} in the file, and {:.4g} after that\n", name,
                 part.advection.given_inflows.at(name), inflow);
  }
  const ValueRange bounds = expected_bounds(part, form);
  if (form.bounded) {
    fmt::print("  bounds: {:g} to {:g}\n", bounds.least, bounds.most);
  } else {
    fmt::print("  bounds: none{}{}\n", part.why_unbounded.empty() ? "" : ", because ",
               part.why_unbounded);
  }
}

/// Plane waves say nothing of walls, or of a flow's nonlinear terms.
const char* stability_text(const PartPlan& part) {
  if (!part.choice.stability.stable()) return "linearly unstable";
  if (part.choice.scheme.by_cumulants)
    return "it adds viscosity where the grid cannot resolve the shear";
  if (!part.is_flow()) return "linearly stable";
  return "no plane wave grows, but walls or vortices that the grid cannot resolve may still make "
         "it diverge";
}

void print_plan(const PartPlan& part, const Json& entry) {
  const bool flow = part.regime.model->kind == Kind::flow;
  const double speed = entry["lattice_speed"];

  fmt::print("{}\n  in lattice units: {} {:.6g}, top speed {:.4g}\n", part_heading(part),
             flow ? "viscosity" : "diffusivity", part.regime.transport, speed);
  fmt::print("  cell {} number {:.4g}, Mach number {:.3g}\n", flow ? "Reynolds" : "Péclet",
             entry[flow ? "cell_reynolds" : "cell_peclet"].get<double>(),
             entry["mach"].get<double>());
  if (part.divergence)
    fmt::print("  divergence of the velocity: {:.2g} of its gradient\n", *part.divergence);
  if (!part.form.follows_flux())
    fmt::print("  scheme: {}\n  {}\n", scheme_yaml(part.choice.scheme), stability_text(part));
}

/// The largest flat patches of a mesh that the grid resolves, and all that the case has named.
Json describe_patches(const Geometry& geometry, double spacing) {
  constexpr std::size_t most_unnamed = 60;
  Json list = Json::array();
  for (const FlatPatch& patch : geometry.flat_patches()) {
    Json entry{{"center", patch.centre}, {"normal", patch.normal}, {"area", patch.area}};
    for (const NamedPatch& opening : geometry.solid->openings) {
      if (opening.patch.numbers == patch.numbers) entry["name"] = opening.name;
    }
    if ((list.size() < most_unnamed && patch.area > 2 * spacing * spacing) ||
        entry.contains("name"))
      list.push_back(entry);
  }
  return list;
}

void print_patches(const Json& patches) {
  if (!patches.empty()) fmt::print("  flat patches, which geometry.openings can name:\n");
  for (const Json& patch : patches) {
    Vector<double> normal = patch["normal"];
    for (double& component : normal) component = std::round(component * 1000) / 1000 + 0.0;
    fmt::print("    center [{:.5g}], normal [{:g}], area {:.4g}{}\n",
               fmt::join(patch["center"].get<Vector<double>>(), ", "), fmt::join(normal, ", "),
               patch["area"].get<double>(),
               patch.contains("name") ? ": " + patch["name"].get<std::string>() : "");
  }
}

void print_stream_patches(const Json& patches) {
  if (!patches.empty()) fmt::print("  patches where the stream of its file crosses the box:\n");
  for (const Json& patch : patches) {
    const double rate = patch["rate"];
    fmt::print("    {} through {}: center [{:.5g}], area {:.4g}, rate {:.4g}\n",
               rate > 0 ? "enters" : "leaves", patch["face"].get<std::string>(),
               fmt::join(patch["center"].get<Vector<double>>(), ", "), patch["area"].get<double>(),
               std::abs(rate));
  }
}

}  // namespace

int check(const Options& options) {
  Case loaded = load_case(options);
  const Backend backend = choose_backend(options);

  // The scalars of a held flow are planned once it has settled. Here they are checked beside it.
  const bool is_held = holds_flow_from_start(loaded);
  if (loaded.flow) loaded.flow->is_held = false;
  const Plan plan = plan_to_run(std::move(loaded), backend, options.force, terminal(options));
  const Method method = !is_held || plan.setup().time.is_plain     ? plan.method
                        : plan.setup().seeks_only_a_steady_state() ? Method::steady
                                                                   : Method::long_steps;
  const Method flow_method =
      is_held && obstacle_to_flow_rounds(plan.setup(),
                                         plan.parts.front().regime.top_speed() * plan.units.speed())
                     .empty()
          ? Method::steady
          : plan.method;
  const std::string way = is_held ? "the flow is settled first and then held, and only then is the "
                                    "method of the scalars chosen"
                          : may_hold_flow_later(plan)
                              ? method_text(plan) + "; if it settles, it is held from there"
                              : method_text(plan);
  const Case& setup = plan.setup();
  if (!options.ranks->is_first()) return success;

  const Resources needs = estimate_resources(*plan.domain, backend, &plan.problem);
  const Index frames = frame_count(plan);
  const double memory = std::max(needs.planning, needs.solver + needs.fields);
  // The last checkpoint stays until the next is whole.
  const int checkpoints = setup.checkpoint_every > 0 ? 2 : 0;
  const double disk = needs.frame * static_cast<double>(frames) + needs.checkpoint * checkpoints;
  const Vector<int> whole = plan.grid().whole();
  const std::vector<int> cells(whole.begin(), whole.begin() + plan.grid().dimensions);
  Json result{
      {"cells", cells},           {"spacing", plan.units.length}, {"time_step", plan.units.time},
      {"steps", plan.steps},      {"method_reason", way},         {"backend", backend.name()},
      {"memory_bytes", memory},   {"disk_bytes", disk},           {"frames", frames},
      {"warnings", plan.warnings}};
  for (const std::string& note : setup.notes) result["notes"].push_back(note);
  for (const ScalarCase& scalar : setup.scalars) {
    if (is_built_in(scalar.name))
      result["notes"].push_back(fmt::format(
          "in a formula, '{0}' keeps its usual meaning, and does not name the scalar {0}",
          scalar.name));
  }
  for (const FileReport& report : setup.file_reports) result["files"].push_back(file_json(report));
  result["porosity"] = plan.domain->porosity();
  const std::optional<double> connected = plan.connected_porosity();
  if (connected) result["connected_porosity"] = *connected;
  result["fluid_cells"] = plan.domain->fluid_cells;
  if (setup.geometry && setup.geometry->flat_patches)
    result["patches"] = describe_patches(*setup.geometry, plan.grid().spacing);
  for (int i = 0; i < std::ssize(plan.parts); ++i) {
    Json& entry = entry_of(result, plan.parts[i]) = describe(plan.parts[i]);
    if (const ScalarCase* scalar = plan.scalar_of_part(i)) {
      describe_form(plan.parts[i], plan.parts[i].form, entry);
      if (scalar->velocity.is_from_file()) entry["patches"] = stream_patches(setup, *scalar);
      const double top_speed =
          plan.parts[i].regime.top_speed() * plan.domain_of(i).least_capacity();
      entry["cell_peclet"] = cell_peclet(*plan.domain, *scalar, top_speed * plan.units.speed());
    }
    result["method"][plan.parts[i].name] = name_of(plan.parts[i].is_flow() ? flow_method : method);
  }
  if (options.json) {
    fmt::print("{}", to_text(result));
    return success;
  }

  for (const FileReport& report : setup.file_reports) fmt::print("{}", file_text(report));
  fmt::print("domain: {} cells of size {:g}, {}\ntime: {}\n{}\n", fmt::join(cells, " x "),
             plan.units.length, precision_names.at(static_cast<std::size_t>(setup.precision)),
             time_text(plan), way);
  if (setup.geometry)
    fmt::print("geometry: {} fluid cells, porosity {:.6g}\n", plan.domain->fluid_cells,
               plan.domain->porosity());
  if (plan.grid().fluid) fmt::print("  only the fluid cells are stored\n");
  if (connected) fmt::print("  connected porosity: {:.6g}\n", *connected);
  if (result.contains("patches")) print_patches(result["patches"]);
  for (int i = 0; i < std::ssize(plan.parts); ++i) {
    print_plan(plan.parts[i], entry_of(result, plan.parts[i]));
    if (plan.scalar_of_part(i) != nullptr) print_form(plan.parts[i], plan.parts[i].form);
    print_stream_patches(entry_of(result, plan.parts[i]).value("patches", Json::array()));
    if (const std::shared_ptr<const MaterialCells>& materials = plan.domain_of(i).materials)
      fmt::print("  materials: diffusivity {:g} to {:g}, least capacity {:g}{}\n",
                 materials->diffusivities.least, materials->diffusivities.most,
                 materials->least_capacity, materials->own_grid ? "; the solid conducts" : "");
  }
  for (const Json& note : result.value("notes", Json::array()))
    fmt::print("note: {}\n", note.get<std::string>());
  fmt::print("memory: {} {}on {}\ndisk: {} in {} frames{}\nthe case is valid\n", bytes_text(memory),
             plan.grid().is_split() ? "for each rank " : "", backend.description(),
             bytes_text(disk), frames, checkpoints > 0 ? " and two checkpoints" : "");
  return success;
}

}  // namespace advecta::internal::cli
