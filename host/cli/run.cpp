#include <fmt/format.h>
#include <fmt/ranges.h>
#include <unistd.h>

#include <iostream>

#include "advecta/error.hpp"
#include "cli/common.hpp"

namespace advecta::internal::cli {
namespace {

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

void print_summary(const Json& summary) {
  if (summary.value("steady", false))
    fmt::print("steady after {} steps\n", summary["steps"].get<Index>());
  for (const char* key : {"porosity", "connected_porosity"}) {
    if (summary.contains(key)) fmt::print("{}: {:.6g}\n", key, summary[key].get<double>());
  }
  if (summary.contains("flow")) print_part("flow", summary["flow"]);
  for (const auto& [name, values] : summary["scalars"].items()) print_part(name, values);
  for (const Json& note : summary.value("notes", Json::array()))
    fmt::print("note: {}\n", note.get<std::string>());
  fmt::print("speed: {:.1f} MLUPS on {} ({} steps in {:.2f} s)\n", summary["mlups"].get<double>(),
             summary["backend"].get<std::string>(),
             summary["steps"].get<Index>() - summary["first_step"].get<Index>(),
             summary["seconds"]["steps"].get<double>());
  if (summary.contains("open"))
    fmt::print("open in ParaView: {}\n", summary["open"].get<std::string>());
}

/// Nothing if the run starts from the beginning. A bare --restart does that in a folder without
/// results, so one command serves for a job's first try and for the later ones.
std::optional<std::filesystem::path> checkpoint_to_use(const Options& options,
                                                       const std::filesystem::path& directory) {
  if (!options.restart) return std::nullopt;
  const std::filesystem::path given = *options.restart;
  if (!given.empty()) return is_directory(given) ? given / checkpoint_file : given;
  if (exists(directory / checkpoint_file)) return directory / checkpoint_file;
  if (exists(directory / history_file) && !options.overwrite) {
    throw InputError(
        fmt::format("cannot restart: {} holds results and no checkpoint; add --overwrite to start "
                    "again, and 'checkpoint: {{every: N}}' to the case",
                    directory.string()));
  }
  tell(options, fmt::format("{} holds no checkpoint, so the run starts from the beginning",
                            directory.string()));
  return std::nullopt;
}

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

void introduce(const Options& options, const Plan& plan, const Backend& backend) {
  const Grid& grid = plan.setup.grid;
  const Vector<int> cells = grid.whole();
  tell(
      options,
      fmt::format("{} cells on {}{}; {}", fmt::join(std::span(cells).first(grid.dimensions), " x "),
                  grid.is_slab() ? fmt::format("{} ranks of ", grid.ranks().in_run().count) : "",
                  backend.description(), time_text(plan)));
  for (const PartPlan& part : plan.parts) tell(options, part_heading(part));
}

Json run_plan(const Options& options, Plan plan, const Backend& backend, const Restart* restart) {
  Progress::Style style = Progress::Style::silent;
  if (!options.quiet && options.ranks->is_first()) {
    style = isatty(STDERR_FILENO) != 0 ? Progress::Style::bar : Progress::Style::lines;
    introduce(options, plan, backend);
    if (restart != nullptr)
      tell(options, fmt::format("going on from step {}, with the checkpoint's schemes",
                                restart->state().step));
  }
  Progress progress(std::cerr, style);
  try {
    const std::size_t told = plan.warnings.size();
    Json summary = run_to_end(std::move(plan), backend, progress, restart, options.clock);
    for (std::size_t i = told; i < summary["warnings"].size(); ++i)
      tell(options, "warning: " + summary["warnings"][i].get<std::string>());
    return summary;
  } catch (Interrupted& stop) {
    stop.message += fmt::format(" To go on:\n  {}\n", resume_command(options));
    throw;
  }
}

/// Starts again whenever the chosen step proves too long.
Json run_with_a_fitting_step(const Options& options, Case setup, const Backend& backend,
                             const Restart* restart) {
  std::vector<std::string> told;
  while (true) {
    Plan plan = plan_to_run(setup, backend, options, told);
    if (restart != nullptr) restart->check(plan, options.overwrite);
    told = plan.warnings;
    try {
      return run_plan(options, std::move(plan), backend, restart);
    } catch (const StepTooLong& failure) {
      tell(options, "warning: " + told.emplace_back(failure.message));
      setup.time.longest_step = failure.better_step;
      ++setup.time.failed_tries;
    }
  }
}

}  // namespace

int run(const Options& options) {
  Case setup = load_case(options);
  if (!options.output.empty()) setup.output.directory = options.output;
  const Backend backend = choose_backend(options);

  std::optional<Restart> restart;
  if (const auto checkpoint = checkpoint_to_use(options, setup.output.directory)) {
    restart.emplace(*checkpoint, setup);
  } else {
    check_replaceable(setup.output.directory, options.overwrite, setup.input_files);
  }
  const Json summary =
      run_with_a_fitting_step(options, std::move(setup), backend, restart ? &*restart : nullptr);
  if (!options.ranks->is_first()) return success;
  if (options.json) {
    fmt::print("{}", to_text(summary));
  } else {
    print_summary(summary);
  }
  return success;
}

}  // namespace advecta::internal::cli
