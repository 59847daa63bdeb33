#include <fmt/format.h>

#include "cli/common.hpp"
#include "study/properties.hpp"

namespace advecta::internal::cli {

int properties(const Options& options) {
  CaseSource source{
      .overrides = {"geometry.file=" +
                    Json(options.case_file).dump(-1, ' ', false, Json::error_handler_t::replace)}};
  if (!options.spacing.empty()) source.overrides.push_back("geometry.spacing=" + options.spacing);
  source.overrides.insert(source.overrides.end(), options.overrides.begin(),
                          options.overrides.end());
  // The slices of a scan may be given as a folder, with a slash at its end.
  const std::filesystem::path scan =
      (std::filesystem::absolute(options.case_file) / "").lexically_normal().parent_path();
  const std::string page =
      options.report.empty() ? scan.stem().string() + "-properties.html" : options.report;
  const Json results =
      scan_properties(source, {options.peclet, page}, choose_backend(options), terminal(options));
  if (options.json) {
    fmt::print("{}", to_text(results));
    return success;
  }
  for (const std::vector<std::string>& row : properties_table(results))
    fmt::print("{:<36}{:>12}\n", row.front(), fmt::join(std::span(row).subspan(1), ""));
  if (!results["has_lengths"])
    fmt::print("note: the file gives no size of a voxel; add --spacing, in metres\n");
  fmt::print("open in a browser: {}\n", page);
  return success;
}

}  // namespace advecta::internal::cli
