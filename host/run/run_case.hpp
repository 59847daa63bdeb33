// All that `advecta run` does with a case that has been read.
#pragma once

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
                 std::span<const std::string> told = {}, const EarlierTries& tries = {});

/// Returns the summary, or throws `Interrupted` or `Abandoned`.
Json run_case(Case setup, const Backend& backend, const RunRequest& request,
              const Listener& listener);

}  // namespace advecta::internal
