// A run that writes its results to a folder.
#pragma once

#include "diagnostics/density.hpp"
#include "parallel/stop_request.hpp"
#include "platform/stopwatch.hpp"
#include "run/progress.hpp"
#include "run/restart.hpp"

namespace advecta::internal {

/// A signal or a request has stopped the run, and a checkpoint holds its state.
struct Interrupted {
  int signal = 0;
  std::string message;
};

/// Runs to the end, and writes to the case's output folder: in place of any earlier results, unless
/// the restart continues them. Returns what it wrote as summary.json, or throws `Interrupted` or
/// `StepTooLong`. The summary's times count from the start of `clock`. With `stop`, signals are
/// left alone, and a request during the set-up throws `Abandoned`.
Json run_to_end(Plan plan, const Backend& backend, Progress& progress,
                const Restart* restart = nullptr, const Stopwatch& clock = {},
                StopRequest* stop = nullptr);

}  // namespace advecta::internal
