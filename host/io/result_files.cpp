#include "io/result_files.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <fstream>
#include <optional>

#include "advecta/error.hpp"
#include "io/checkpoint_file.hpp"
#include "io/image_writer.hpp"

namespace advecta::internal {
namespace {

/// How our file of this name starts; nothing if we write none.
std::optional<std::string_view> start_of_result(const std::string& name) {
  if (name.ends_with(temporary_suffix)) {
    if (!start_of_result(name.substr(0, name.size() - temporary_suffix.size())))
      return std::nullopt;
    return "";
  }
  if (name == case_file) return case_file_start;
  if (name == checkpoint_file) return checkpoint_signature;
  if (name == frame_list_file) return frame_list_start;
  if (name == history_file) return "step,time,";
  if (name == summary_file) return "{\n  \"steps\": ";
  Index step = 0;
  int rank = 0;
  if (std::sscanf(name.c_str(), "fields_%18" SCNd64 "_%9d", &step, &rank) < 1) return std::nullopt;
  if (name != frame_file(step, false) && name != frame_file(step, true) &&
      name != piece_file(step, rank))
    return std::nullopt;
  return name.ends_with(".pvti") ? "<?xml" : "<VTKFile";
}

bool is_ours(const std::filesystem::path& file) {
  const std::string_view expected = start_of_result(file.filename()).value();
  std::string start(expected.size(), '\0');
  std::ifstream stream(file, std::ios::binary);
  stream.read(start.data(), std::ssize(start));
  // A power cut can leave an empty file.
  return start == expected || (stream.is_open() && stream.gcount() == 0);
}

}  // namespace

std::string frame_file(Index step, bool in_pieces) {
  return fmt::format("fields_{:08}.{}", step, in_pieces ? "pvti" : "vti");
}

std::string piece_file(Index step, int rank) {
  return fmt::format("fields_{:08}_{}.vti", step, rank);
}

std::vector<std::filesystem::path> results_in(const std::filesystem::path& directory) {
  std::vector<std::filesystem::path> results;
  std::error_code absent;
  for (const auto& entry : std::filesystem::directory_iterator(directory, absent)) {
    if (entry.is_regular_file(absent) && start_of_result(entry.path().filename()))
      results.push_back(entry.path());
  }
  std::ranges::sort(results);
  return results;
}

void check_replaceable(const std::filesystem::path& directory, bool overwrite,
                       std::span<const std::filesystem::path> inputs,
                       const std::filesystem::path& spared) {
  const auto refuse = [](const std::string& reason) {
    throw InputError(reason + " choose another folder with --output");
  };
  for (const std::filesystem::path& result : results_in(directory)) {
    if (is_same_file(result, spared) || result.extension() == temporary_suffix) continue;
    if (std::ranges::any_of(inputs,
                            [&](const auto& input) { return is_same_file(input, result); })) {
      refuse(result.string() + " is an input of this run, and its results would replace it;");
    }
    if (!is_ours(result)) {
      refuse(result.string() +
             " was not written by advecta, and the results need its name; move it, or");
    }
    if (overwrite) continue;
    refuse(fmt::format("{} holds results already ({}); add {}--overwrite to replace them, or",
                       directory.string(), result.filename().string(),
                       spared.empty() && exists(directory / checkpoint_file)
                           ? "--restart to continue them, or "
                           : ""));
  }
}

bool is_run_page(const std::filesystem::path& file) {
  if (std::error_code absent; !is_regular_file(file, absent)) return false;
  std::string start(128, '\0');
  std::ifstream(file, std::ios::binary).read(start.data(), std::ssize(start));
  return start.find(page_mark) != std::string::npos;
}

bool is_same_file(const std::filesystem::path& a, const std::filesystem::path& b) {
  std::error_code absent;
  return std::filesystem::equivalent(a, b, absent);
}

}  // namespace advecta::internal
