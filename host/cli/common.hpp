// What several commands do or print alike.
#pragma once

#include "cli/commands.hpp"
#include "run/runner.hpp"

namespace advecta::internal::cli {

/// With the rank's slab for its grid.
Case load_case(const Options& options);
Backend choose_backend(const Options& options);

/// A line on standard error, once for all ranks.
void tell(const Options& options, const std::string& line);

/// Makes the plan and prints its warnings. Refuses an unstable scheme, unless forced.
Plan plan_to_run(Case setup, const Backend& backend, const Options& options,
                 std::span<const std::string> told = {});

/// Where a part goes in a command's JSON: under "flow", or by its name under "scalars".
Json& entry_of(Json& root, const PartPlan& part);

Json scheme_json(const Scheme& scheme);

/// Such as "dye: D3Q19, scheme auto".
std::string part_heading(const PartPlan& part);

/// The time step, and why it was chosen.
std::string time_text(const Plan& plan);

}  // namespace advecta::internal::cli
