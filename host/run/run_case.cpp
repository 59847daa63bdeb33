#include "run/run_case.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "advecta/error.hpp"
#include "diagnostics/records.hpp"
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
  for (const PartPlan& part : plan.parts) news(part_heading(part));
  if (restart != nullptr)
    news(
        fmt::format("going on from step {}, with the checkpoint's schemes", restart->state().step));
}

/// Starts again whenever the chosen step proves too long.
Json run_with_a_fitting_step(const Case& setup, const Backend& backend, const Restart* restart,
                             const RunRequest& request, const Listener& listener) {
  std::vector<std::string> told;
  EarlierTries tries;
  while (true) {
    Plan plan = plan_to_run(setup, backend, request.force, listener, told, tries);
    if (restart != nullptr) restart->check(plan, request.overwrite);
    told = plan.warnings;
    introduce(plan, backend, restart, listener.news);
    try {
      Progress progress(listener.display);
      Json summary =
          run_to_end(std::move(plan), backend, progress, restart, request.clock, listener.stop);
      for (std::size_t i = told.size(); i < summary["warnings"].size(); ++i)
        listener.warning(summary["warnings"][i].get<std::string>());
      return summary;
    } catch (const StepTooLong& failure) {
      listener.warning(told.emplace_back(failure.message));
      tries = {tries.count + 1, failure.better_step};
    }
  }
}

}  // namespace

Plan plan_to_run(Case setup, const Backend& backend, bool force, const Listener& listener,
                 std::span<const std::string> told, const EarlierTries& tries) {
  const Abandonable nothing_is_written(listener.stop);
  Plan plan =
      make_plan_within_memory(std::move(setup), backend, {.notice = listener.news, .tries = tries});
  check_probes(plan);
  if (const std::string instability = describe_instability(plan); !instability.empty()) {
    if (!force) throw InputError(instability);
    plan.warnings.push_back(instability);
  }
  std::erase_if(plan.warnings,
                [&](const std::string& line) { return std::ranges::count(told, line) > 0; });
  for (const std::string& warning : plan.warnings) listener.warning(warning);
  plan.warnings.insert(plan.warnings.begin(), told.begin(), told.end());
  return plan;
}

Json run_case(Case setup, const Backend& backend, const RunRequest& request,
              const Listener& listener) {
  setup.output.directory = request.directory(setup);
  std::optional<Restart> restart;
  if (const auto checkpoint = checkpoint_to_use(request, setup.output.directory, listener)) {
    restart.emplace(*checkpoint, setup);
  } else {
    check_replaceable(setup.output.directory, request.overwrite, setup.input_files);
  }
  return run_with_a_fitting_step(setup, backend, restart ? &*restart : nullptr, request, listener);
}

}  // namespace advecta::internal
