#include <fmt/format.h>

#include "cli/common.hpp"

namespace advecta::internal::cli {
namespace {

std::string for_a_shell(std::string_view word) {
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 ||
           std::string_view("_-+=.,/:").find(static_cast<char>(c)) != std::string_view::npos;
  };
  if (!word.empty() && std::ranges::all_of(word, is_plain)) return std::string(word);
  std::string quoted = "'";
  for (const char c : word) quoted += c == '\'' ? "'\\''" : std::string(1, c);
  return quoted + "'";
}

void print_part(const std::string& name, const Json& values) {
  fmt::print("{}:\n", name);
  for (const auto& [key, value] : values.items()) {
    if (key != "error_l2") fmt::print("  {:<22} {:.6g}\n", key, value.get<double>());
  }
  if (values.contains("error_l2")) {
    fmt::print("  relative L2 error against the exact solution: {:.2e}\n",
               values["error_l2"].get<double>());
  }
}

void print_summary(const Json& summary, const std::string& folder) {
  // Scripts read the last three lines: the error if there is one, the speed, and the file.
  const Json& scalars = summary["scalars"];
  const bool ends_with_error =
      (scalars.empty() ? summary["flow"] : scalars.back()).contains("error_l2");
  const std::string hint =
      fmt::format("see it on one page: advecta plot {}\n",
                  for_a_shell(folder.starts_with('-') ? "./" + folder : folder));
  if (ends_with_error) fmt::print("{}", hint);
  if (summary.value("steady", false))
    fmt::print("steady after {} steps\n", summary["steps"].get<Index>());
  for (const char* key : {"porosity", "connected_porosity"}) {
    if (summary.contains(key)) fmt::print("{}: {:.6g}\n", key, summary[key].get<double>());
  }
  if (summary.contains("flow")) print_part("flow", summary["flow"]);
  for (const auto& [name, values] : scalars.items()) print_part(name, values);
  for (const Json& note : summary.value("notes", Json::array()))
    fmt::print("note: {}\n", note.get<std::string>());
  if (!ends_with_error) fmt::print("{}", hint);
  fmt::print("speed: {:.1f} MLUPS on {} ({} steps in {:.2f} s)\n", summary["mlups"].get<double>(),
             summary["backend"].get<std::string>(),
             summary["steps"].get<Index>() - summary["first_step"].get<Index>(),
             summary["seconds"]["steps"].get<double>());
  if (summary.contains("open"))
    fmt::print("open in ParaView: {}\n", summary["open"].get<std::string>());
}

/// The same command, aimed at the new checkpoint.
std::string resume_command(const Options& options) {
  const int ranks = options.ranks->in_run().count;
  std::string command = ranks > 1 ? fmt::format("mpirun -n {} ", ranks) : "";
  std::string_view before;
  for (const std::string_view word : options.arguments) {
    const bool old_checkpoint =
        std::exchange(before, word) == "--restart" && word == options.restart;
    if (word != "--overwrite" && !word.starts_with("--restart") && !old_checkpoint)
      command += for_a_shell(word) + " ";
  }
  return command + "--restart";
}

}  // namespace

int run(const Options& options) {
  Case setup = load_case(options);
  const RunRequest request{options.output, options.overwrite, options.force, options.restart,
                           options.clock};
  const std::filesystem::path folder = request.directory(setup);
  Json summary;
  try {
    summary = run_case(std::move(setup), choose_backend(options), request, terminal(options));
  } catch (Interrupted& stop) {
    stop.message += fmt::format(" To go on:\n  {}\n", resume_command(options));
    throw;
  }
  if (!options.ranks->is_first()) return success;
  if (options.json) {
    fmt::print("{}", to_text(summary));
  } else {
    print_summary(summary, folder.string());
  }
  return success;
}

}  // namespace advecta::internal::cli
