#include "cli/common.hpp"

#include <fmt/format.h>

#include "advecta/error.hpp"
#include "diagnostics/records.hpp"
#include "simulation/resources.hpp"

namespace advecta::internal::cli {

Case load_case(const Options& options) {
  Case setup = read_case(options.case_file, options.overrides);
  setup.grid = setup.grid.slab_for(*options.ranks);
  return setup;
}

Backend choose_backend(const Options& options) {
  Backend backend(options.backend, options.ranks->on_machine());
  if (options.ranks->in_run().count > 1 && backend.type() == Backend::Type::reference) {
    throw InputError("the reference back end runs on one rank only");
  }
  // Their rows are padded differently, so they could not trade them.
  if (std::ranges::count(options.ranks->each(backend.type()), backend.type()) !=
      options.ranks->in_run().count) {
    throw BackendUnavailable("only some of the ranks have a GPU; add --backend cpu");
  }
  return backend;
}

void tell(const Options& options, const std::string& line) {
  if (options.ranks->is_first()) fmt::print(stderr, "{}\n", line);
}

Plan plan_to_run(Case setup, const Backend& backend, const Options& options,
                 std::span<const std::string> told) {
  Plan plan = make_plan_within_memory(std::move(setup), backend, [&](const std::string& line) {
    if (!options.quiet) tell(options, line);
  });
  check_probes(plan);
  if (const std::string instability = describe_instability(plan); !instability.empty()) {
    if (!options.force) throw InputError(instability);
    plan.warnings.push_back(instability);
  }
  std::erase_if(plan.warnings,
                [&](const std::string& line) { return std::ranges::count(told, line) > 0; });
  for (const std::string& warning : plan.warnings) tell(options, "warning: " + warning);
  plan.warnings.insert(plan.warnings.begin(), told.begin(), told.end());
  return plan;
}

Json& entry_of(Json& root, const PartPlan& part) {
  Json& scalars = root.emplace("scalars", Json::object()).first.value();
  return part.regime.model->kind == Kind::flow ? root["flow"] : scalars[part.name];
}

Json scheme_json(const Scheme& scheme) {
  Json json;
  if (scheme.by_cumulants) json["name"] = "cumulant";
  for (const UsualValue& usual : scheme.model->usual) {
    json[name_of(usual.parameter)] = scheme.parameters[usual.parameter];
  }
  for (const Group group : scheme.model->relaxed_groups)
    json["sigma"][name_of(group)] = scheme.sigma[group];
  return json;
}

std::string part_heading(const PartPlan& part) {
  const std::string& fallback = part.choice.fallback;
  return fmt::format("{}: {}, scheme {}{}{}", part.name, part.regime.model->lattice,
                     part.choice.name, fallback.empty() ? "" : " (" + fallback + ")",
                     part.has_head_start ? "; it starts from an estimate of its steady state" : "");
}

std::string time_text(const Plan& plan) {
  return fmt::format(
      "{}{} steps of {:g}{}", plan.setup.time.until_steady ? "until steady, at most " : "",
      plan.steps, plan.units.time,
      plan.time_step_reason.empty() ? ""
                                    : "; the step was chosen because " + plan.time_step_reason);
}

}  // namespace advecta::internal::cli
