// The sections of a run's page, as HTML. One that has nothing to show is empty.
#pragma once

#include "results/stored_run.hpp"

namespace advecta::internal {

/// How far the run is, its warnings and its results.
std::string summary_section(const StoredRun& run);
std::string field_section(const StoredRun& run);
/// Breakthrough, fluxes, probes and the approach to a steady state.
std::string curve_sections(const StoredRun& run);

}  // namespace advecta::internal
