#include "io/converter.hpp"

#include <dlfcn.h>
#include <fcntl.h>
#include <fmt/format.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <fstream>
#include <map>

#include "io/formats.hpp"
#include "io/words.hpp"

namespace advecta::internal {
namespace {

constexpr const char* converter_name = "advecta-convert";

/// Beside the program, the library or the Python package; otherwise on the PATH.
std::string converter_path() {
  Dl_info own{};
  dladdr(converter_name, &own);
  std::error_code ignored;
  const bool is_library = std::string_view(own.dli_fname).find(".so") != std::string_view::npos;
  const auto folder =
      std::filesystem::canonical(is_library ? own.dli_fname : "/proc/self/exe", ignored)
          .parent_path();
  for (const char* place : {".", "../bin", "../_advecta_native"}) {
    if (std::filesystem::exists(folder / place / converter_name))
      return folder / place / converter_name;
  }
  return converter_name;
}

/// Returns the status that waitpid gives, or nothing if it cannot start.
std::optional<int> run_converter(std::vector<std::string> words, const std::filesystem::path& log) {
  std::vector<char*> arguments(words.size() + 1);
  std::ranges::transform(words, arguments.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t streams;
  posix_spawn_file_actions_init(&streams);
  posix_spawn_file_actions_addopen(&streams, STDOUT_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawn_file_actions_addopen(&streams, STDERR_FILENO, log.c_str(), O_WRONLY | O_CREAT, 0600);
  pid_t child = 0;
  const int error =
      posix_spawnp(&child, arguments.front(), &streams, nullptr, arguments.data(), environ);
  posix_spawn_file_actions_destroy(&streams);
  if (error != 0) return std::nullopt;
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) {
  }
  return status;
}

}  // namespace

std::string converted_format_of(const std::filesystem::path& file) {
  static const std::map<std::string, std::string> formats{
      {".case", "EnSight"}, {".encas", "EnSight"}, {".e", "Exodus"},  {".exo", "Exodus"},
      {".ex2", "Exodus"},   {".exii", "Exodus"},   {".cgns", "CGNS"}, {".cas", "Fluent"}};
  const auto found = formats.find(file_ending(file));
  return found == formats.end() ? "" : found->second;
}

void convert_result(const std::filesystem::path& file, const std::filesystem::path& blocks) {
  const std::string format = converted_format_of(file);
  const std::filesystem::path log = blocks.parent_path() / "log";
  const std::optional<int> status =
      run_converter({converter_path(), format, std::filesystem::absolute(file), blocks}, log);
  if (status == 0) return;
  std::string reason = fmt::format("the program {} is not installed", converter_name);
  if (status) {
    std::ifstream lines(log);
    for (std::string line; std::getline(lines, line);) reason = line;
    if (WIFSIGNALED(*status)) reason = "it is cut short or damaged, or too large";
  }
  throw InputError(fmt::format(
      "it cannot be read as {}: {}. If ParaView opens it, save it there as .vtu", format, reason));
}

std::vector<std::filesystem::path> parts_of_result(const std::filesystem::path& file) {
  if (converted_format_of(file) == "Fluent")
    return {std::filesystem::path(file).replace_extension(".dat")};
  std::vector<std::filesystem::path> parts;
  if (converted_format_of(file) != "EnSight") return parts;
  // Its names of files have stars in the place of a frame's number.
  std::ifstream words(file);
  for (std::string word; words >> word;) {
    std::erase(word, '"');
    const std::filesystem::path named = std::filesystem::absolute(file).parent_path() / word;
    const std::string name = named.filename();
    const auto fits = [](char wanted, char found) { return wanted == found || wanted == '*'; };
    if (name.find('*') == name.npos || !std::filesystem::is_directory(named.parent_path())) {
      if (std::error_code ignored; std::filesystem::is_regular_file(named, ignored))
        parts.push_back(named);
      continue;
    }
    for (const auto& entry : std::filesystem::directory_iterator(named.parent_path())) {
      if (std::ranges::equal(name, entry.path().filename().string(), fits))
        parts.push_back(entry.path());
    }
  }
  std::ranges::sort(parts);
  return parts;
}

}  // namespace advecta::internal
