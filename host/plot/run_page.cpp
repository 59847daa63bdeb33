#include "plot/run_page.hpp"

#include "advecta/error.hpp"
#include "io/files.hpp"
#include "io/result_files.hpp"
#include "plot/sections.hpp"
#include "report/html_page.hpp"

namespace advecta::internal {

void check_page_is_ours(const std::filesystem::path& file) {
  if (exists(symlink_status(file)) && !is_run_page(file))
    throw InputError(file.string() + " was not written by advecta, which needs its name; move it");
}

void write_page(const std::filesystem::path& file, std::string_view title, std::string_view body) {
  check_page_is_ours(file);
  std::string page = html_page(title, body);
  write_text(file, page.insert(page.find('\n') + 1, page_mark));
}

std::filesystem::path write_run_page(const std::filesystem::path& directory) {
  const StoredRun run(directory);
  write_page(directory / page_file, canonical(run.directory()).filename().string(),
             summary_section(run) + field_section(run) + curve_sections(run));
  return directory / page_file;
}

}  // namespace advecta::internal
