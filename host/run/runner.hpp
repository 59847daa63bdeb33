// The time loop, with its output.
#pragma once

#include <nlohmann/json.hpp>

#include "run/progress.hpp"
#include "run/simulation.hpp"

namespace advecta {

using Json = nlohmann::ordered_json;

/// Runs to the end, and writes to the case's output folder in place of any earlier results.
/// Returns what it wrote as summary.json.
Json run_to_end(Plan plan, const Backend& backend, Progress& progress);

/// Text that is not valid UTF-8, such as a file name, is replaced rather than refused.
inline std::string to_text(const Json& json) {
  return json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n";
}

}  // namespace advecta
