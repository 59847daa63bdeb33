// A run that writes its results to a folder.
#pragma once

#include "diagnostics/density.hpp"
#include "parallel/stop_request.hpp"
#include "platform/stopwatch.hpp"
#include "run/progress.hpp"
#include "run/restart.hpp"

#include "run/held_flow.hpp"

namespace advecta::internal {

/// A signal or a request has stopped the run, and a checkpoint holds its state.
struct Interrupted {
  int signal = 0;
  std::string message;
};

/// The flow of a run has settled, and the scalars should go on without its steps.
struct Handover {
  std::shared_ptr<const Domain> domain;
  std::shared_ptr<const HeldFlow> flow;
  RunState state;
  std::vector<Field> values;  ///< of the scalars
  double seconds = 0;         ///< spent in the steps so far
};

/// What a run goes on from. Each is null if there is none.
struct Beginning {
  const Restart* restart = nullptr;
  Handover* handover = nullptr;  ///< it comes after any restart
  const HeldFlow* flow = nullptr;
};

/// Runs to the end, and writes to the case's output folder: in place of any earlier results, unless
/// it continues them. Returns what it wrote as summary.json, or throws `Interrupted`, `StepTooLong`
/// or a `Handover`. The summary's times count from the start of `clock`. With `stop`, signals are
/// left alone, and a request during the set-up throws `Abandoned`.
Json run_to_end(Plan plan, const Backend& backend, Progress& progress,
                const Beginning& beginning = {}, const Stopwatch& clock = {},
                StopRequest* stop = nullptr);

}  // namespace advecta::internal
