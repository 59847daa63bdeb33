#include "io/output_folder.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "core/error.hpp"
#include "io/files.hpp"

namespace advecta {
namespace {

namespace fs = std::filesystem;

constexpr const char* case_file = "case.yaml";
constexpr const char* summary_file = "summary.json";
constexpr const char* history_file = "history.csv";
constexpr const char* list_file = "fields.pvd";

std::string frame_file(Index step) {
  return fmt::format("fields_{:08}.vti", step);
}

bool is_result(std::string name) {
  if (name.ends_with(temporary_suffix)) name.resize(name.size() - temporary_suffix.size());
  const std::size_t digits = name.find_first_of("0123456789");
  return name == case_file || name == summary_file || name == history_file || name == list_file ||
         (digits != std::string::npos &&
          name == frame_file(std::strtoll(&name[digits], nullptr, 10)));
}

std::vector<fs::path> results_in(const fs::path& directory) {
  std::vector<fs::path> results;
  std::error_code absent;
  for (const fs::directory_entry& entry : fs::directory_iterator(directory, absent)) {
    if (!entry.is_directory() && is_result(entry.path().filename()))
      results.push_back(entry.path());
  }
  std::ranges::sort(results);
  return results;
}

}  // namespace

void OutputFolder::check(const fs::path& directory, bool overwrite,
                         std::span<const fs::path> inputs) {
  for (const fs::path& result : results_in(directory)) {
    for (const fs::path& input : inputs) {
      if (std::error_code absent; !fs::equivalent(input, result, absent)) continue;
      throw InputError(
          fmt::format("{} is an input of this run, and its results would replace it; "
                      "choose another folder with --output",
                      result.string()));
    }
    if (overwrite) continue;
    throw InputError(
        fmt::format("{} holds results already ({}); add --overwrite to replace them, "
                    "or choose another folder with --output",
                    directory.string(), result.filename().string()));
  }
}

OutputFolder::OutputFolder(fs::path directory) : directory_(std::move(directory)) {
  std::error_code error;
  fs::create_directories(directory_, error);
  if (error) throw_write_error(directory_, error.value());
  // The list sorts before its frames, so it never names one that is gone.
  for (const fs::path& result : results_in(directory_)) {
    fs::remove(result, error);
    if (error) throw_write_error(result, error.value());
  }
}

void OutputFolder::write_case(const std::string& yaml) const {
  write_text(directory_ / case_file, yaml);
}

void OutputFolder::write_summary(const std::string& json) const {
  write_text(directory_ / summary_file, json);
}

void OutputFolder::add_frame(Index step, double time, const Grid& grid,
                             std::span<const NamedField> fields) {
  write_image(directory_ / frame_file(step), grid, fields);
  frames_.push_back({time, frame_file(step)});
  write_frame_list(frame_list(), frames_);
}

void OutputFolder::add_record(const Record& record) {
  std::vector<std::string> names;
  std::vector<double> values;
  for (const auto& [name, value] : record) {
    names.push_back(escape_csv(name));
    values.push_back(value);
  }
  const std::string header = has_history_ ? "" : fmt::format("{}\n", fmt::join(names, ","));
  append_text(directory_ / history_file, fmt::format("{}{}\n", header, fmt::join(values, ",")));
  has_history_ = true;
}

fs::path OutputFolder::frame_list() const {
  return directory_ / list_file;
}

}  // namespace advecta
