// One HTML page that shows a run.
#pragma once

#include <filesystem>

namespace advecta::internal {

/// Writes it into the run's folder, and returns its path. It replaces only an earlier such page.
std::filesystem::path write_run_page(const std::filesystem::path& directory);

}  // namespace advecta::internal
