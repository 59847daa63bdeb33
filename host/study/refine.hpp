// All that `advecta refine` does.
#pragma once

#include "diagnostics/json.hpp"
#include "run/listener.hpp"
#include "simulation/backend.hpp"
#include "study/case_source.hpp"

namespace advecta::internal {

/// `spacings` has three, or none for the case's own and two coarser ones. It leaves no files.
Json refine_case(const CaseSource& source, std::vector<double> spacings, const Backend& backend,
                 const Listener& listener);

}  // namespace advecta::internal
