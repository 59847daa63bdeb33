// What several commands do or print alike.
#pragma once

#include "cli/commands.hpp"
#include "plan/plan_text.hpp"
#include "plan/plan_warnings.hpp"
#include "run/run_case.hpp"

namespace advecta::internal::cli {

Case load_case(const Options& options);
Backend choose_backend(const Options& options);

/// It prints to standard error, once for all ranks.
Listener terminal(const Options& options);

/// Where a part goes in a command's JSON: under "flow", or by its name under "scalars".
Json& entry_of(Json& root, const PartPlan& part);

Json scheme_json(const Scheme& scheme);

}  // namespace advecta::internal::cli
