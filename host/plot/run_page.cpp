#include "plot/run_page.hpp"

#include "advecta/error.hpp"
#include "io/files.hpp"
#include "io/result_files.hpp"
#include "plot/sections.hpp"
#include "report/html_page.hpp"

namespace advecta::internal {

std::filesystem::path write_run_page(const std::filesystem::path& directory) {
  const StoredRun run(directory);
  std::filesystem::path file = directory / page_file;
  if (exists(symlink_status(file)) && !is_run_page(file))
    throw InputError(file.string() +
                     " was not written by 'advecta plot', which needs its name; move it");
  std::string page = html_page(canonical(run.directory()).filename().string(),
                               summary_section(run) + field_section(run) + curve_sections(run));
  write_text(file, page.insert(page.find('\n') + 1, page_mark));
  return file;
}

}  // namespace advecta::internal
