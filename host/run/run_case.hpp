// All that `advecta run` does with a case that has been read.
#pragma once

#include "diagnostics/density.hpp"
#include "run/listener.hpp"
#include "run/runner.hpp"

namespace advecta::internal {

/// The options of that command.
struct RunRequest {
  std::filesystem::path output;  ///< empty for the folder that the case names
  bool overwrite = false;
  bool force = false;
  std::optional<std::filesystem::path> restart;  ///< empty for the checkpoint in that folder
  Stopwatch clock;                               ///< the summary's times count from its start

  std::filesystem::path directory(const Case& setup) const {
    return output.empty() ? setup.output.directory : output;
  }
};

/// Makes the plan, and passes on its warnings but for those that were `told` already. Refuses an
/// unstable scheme, unless forced.
Plan plan_to_run(Case setup, const Backend& backend, bool force, const Listener& listener,
                 PlanOptions options = {}, std::span<const std::string> told = {});

Plan plan_to_run(Domain domain, const Backend& backend, bool force, const Listener& listener,
                 PlanOptions options = {}, std::span<const std::string> told = {});

/// Calls `attempt(tries, told)` again whenever its step proves too long.
template <class Attempt>
auto with_a_fitting_step(const Listener& listener, Attempt attempt, EarlierTries tries = {}) {
  std::vector<std::string> told = tries.messages;
  for (const std::string& message : told) listener.warning(message);
  while (true) {
    try {
      return attempt(tries, told);
    } catch (const StepTooLong& failure) {
      listener.warning(told.emplace_back(failure.message));
      tries.messages.push_back(failure.message);
      tries.longest_step = failure.better_step;
    }
  }
}

/// Returns the summary, or throws `Interrupted` or `Abandoned`.
Json run_case(Case setup, const Backend& backend, const RunRequest& request,
              const Listener& listener);

}  // namespace advecta::internal
