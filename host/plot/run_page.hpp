// One HTML page that shows a run.
#pragma once

#include <filesystem>

namespace advecta::internal {

/// Throws `InputError` if there is a file that `write_page` did not write.
void check_page_is_ours(const std::filesystem::path& file);
/// The title is text, and the body is HTML.
void write_page(const std::filesystem::path& file, std::string_view title, std::string_view body);

/// Writes it into the run's folder, and returns its path. It replaces only an earlier such page.
std::filesystem::path write_run_page(const std::filesystem::path& directory);

}  // namespace advecta::internal
