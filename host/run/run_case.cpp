#include "run/run_case.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "advecta/error.hpp"
#include "diagnostics/records.hpp"
#include "plan/holding.hpp"
#include "plan/plan_text.hpp"
#include "plan/plan_warnings.hpp"
#include "simulation/resources.hpp"

namespace advecta::internal {
namespace {

/// Nothing if the run starts from the beginning. A bare --restart does that in a folder without
/// results, so one command serves for a job's first try and for the later ones.
std::optional<std::filesystem::path> checkpoint_to_use(const RunRequest& request,
                                                       const std::filesystem::path& directory,
                                                       const Listener& listener) {
  if (!request.restart) return std::nullopt;
  const std::filesystem::path& given = *request.restart;
  if (!given.empty()) return is_directory(given) ? given / checkpoint_file : given;
  if (exists(directory / checkpoint_file)) return directory / checkpoint_file;
  if (exists(directory / history_file) && !request.overwrite) {
    throw InputError(
        fmt::format("cannot restart: {} holds results and no checkpoint; add --overwrite to start "
                    "again, and 'checkpoint: {{every: N}}' to the case",
                    directory.string()));
  }
  listener.remark(fmt::format("{} holds no checkpoint, so the run starts from the beginning",
                              directory.string()));
  return std::nullopt;
}

void introduce(const Plan& plan, const Backend& backend, const Restart* restart,
               const Notice& news) {
  const Grid& grid = plan.grid();
  const Vector<int> cells = grid.whole();
  news(fmt::format("{} cells on {}{}; {}",
                   fmt::join(std::span(cells).first(grid.dimensions), " x "),
                   grid.is_split() ? fmt::format("{} ranks of ", grid.ranks().in_run().count) : "",
                   backend.description(), time_text(plan)));
  news(method_text(plan));
  for (const PartPlan& part : plan.parts) news(part_heading(part));
  if (restart != nullptr)
    news(
        fmt::format("going on from step {}, with the checkpoint's schemes", restart->state().step));
}

/// The stages of a run that has its domain.
struct Run {
  const Backend& backend;
  const RunRequest& request;
  const Listener& listener;
  const Restart* restart;

  Json of_plan(Plan plan, const Beginning& beginning) const {
    const std::size_t told = plan.warnings.size();
    if (restart != nullptr && beginning.handover == nullptr)
      restart->check(plan, request.overwrite);
    introduce(plan, backend, beginning.handover == nullptr ? restart : nullptr, listener.news);
    Progress progress(listener.display);
    Json summary =
        run_to_end(std::move(plan), backend, progress, beginning, request.clock, listener.stop);
    for (std::size_t i = told; i < summary["warnings"].size(); ++i)
      listener.warning(summary["warnings"][i].get<std::string>());
    return summary;
  }

  /// The domain has the flow too.
  Json in_held_flow(const Domain& domain, const HeldFlow& flow,
                    Handover* handover = nullptr) const {
    const Velocity velocity = flow.velocity(domain, backend.make_device<float>()->arrays());
    const std::vector<std::string> told = flow.results()["warnings"];
    return of_plan(
        plan_to_run(without_flow(domain, velocity), backend, request.force, listener, {}, told),
        {restart, handover, &flow});
  }

  Json after(Handover& handover) const {
    const RunState& state = handover.state;
    listener.news(fmt::format("the flow has settled at t={:g}, and is held from there",
                              static_cast<double>(state.step) * state.time_step));
    return in_held_flow(going_on(*handover.domain, state.time_step), *handover.flow, &handover);
  }

  /// A restart whose step proves too long starts again from the case as it is `given`.
  Json of_all_parts(Domain domain, const Case& given) {
    const EarlierTries earlier{restart != nullptr ? restart->state().earlier_tries
                                                  : std::vector<std::string>()};
    const auto attempt = [&](const EarlierTries& tries, std::vector<std::string>& told) {
      if (tries.longest_step && std::exchange(restart, nullptr) != nullptr)
        domain.given = std::make_shared<Case>(given);
      Plan plan = plan_to_run(domain, backend, request.force, listener, {.tries = tries}, told);
      told = plan.warnings;
      return of_plan(std::move(plan), {restart});
    };
    try {
      return with_a_fitting_step(listener, attempt, earlier);
    } catch (Handover& handover) {
      return after(handover);
    }
  }
};

Domain domain_to_run(Case setup, const Backend& backend, const Listener& listener) {
  const Abandonable nothing_is_written(listener.stop);
  return make_domain_within_memory(std::move(setup), backend);
}

}  // namespace

Plan plan_to_run(Case setup, const Backend& backend, bool force, const Listener& listener,
                 PlanOptions options, std::span<const std::string> told) {
  return plan_to_run(domain_to_run(std::move(setup), backend, listener), backend, force, listener,
                     std::move(options), told);
}

Plan plan_to_run(Domain domain, const Backend& backend, bool force, const Listener& listener,
                 PlanOptions options, std::span<const std::string> told) {
  const Abandonable nothing_is_written(listener.stop);
  options.notice = listener.news;
  Plan plan = make_plan_within_memory(std::move(domain), backend, options);
  check_probes(*plan.domain);
  if (const std::string instability = describe_instability(plan); !instability.empty()) {
    if (!force) throw InputError(instability);
    plan.warnings.push_back(instability);
  }
  if (const auto warning = disk_warning(plan, backend)) plan.warnings.push_back(*warning);
  std::erase_if(plan.warnings,
                [&](const std::string& line) { return std::ranges::count(told, line) > 0; });
  for (const std::string& warning : plan.warnings) listener.warning(warning);
  plan.warnings.insert(plan.warnings.begin(), told.begin(), told.end());
  return plan;
}

Json run_case(Case setup, const Backend& backend, const RunRequest& request,
              const Listener& listener) {
  setup.output.directory = request.directory(setup);
  const Case given = setup;
  std::optional<Restart> restart;
  if (const auto checkpoint = checkpoint_to_use(request, setup.output.directory, listener)) {
    restart.emplace(*checkpoint, setup);
  } else {
    check_replaceable(setup.output.directory, request.overwrite, setup.input_files);
  }
  Run run{backend, request, listener, restart ? &*restart : nullptr};
  const bool is_held =
      restart ? !restart->state().held_flow.is_null() : holds_flow_from_start(setup);
  const Domain domain = domain_to_run(std::move(setup), backend, listener);
  if (!is_held) return run.of_all_parts(domain, given);
  if (restart && restart->has_arrays())
    return run.in_held_flow(domain, {domain, restart->checkpoint(), restart->state().held_flow});
  check_probes(domain);
  return run.in_held_flow(domain, HeldFlow::settle(without_scalars(domain, given.time), backend,
                                                   request.force, listener));
}

}  // namespace advecta::internal
