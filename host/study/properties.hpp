// All that `advecta properties` does.
#pragma once

#include "diagnostics/json.hpp"
#include "run/listener.hpp"
#include "simulation/backend.hpp"
#include "study/case_source.hpp"

namespace advecta::internal {

struct PropertiesRequest {
  std::optional<double> peclet;
  std::filesystem::path page;  ///< empty for none
};

/// The source has overrides alone, of which one gives geometry.file.
Json scan_properties(CaseSource source, const PropertiesRequest& request, const Backend& backend,
                     const Listener& listener);

/// Its rows: a label, and then the numbers as text.
std::vector<std::vector<std::string>> properties_table(const Json& properties);

}  // namespace advecta::internal
