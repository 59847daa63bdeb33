#include <fmt/format.h>
#include <unistd.h>

#include <iostream>

#include "cli/common.hpp"
#include "run/resources.hpp"

namespace advecta::cli {
namespace {

void print_part(const std::string& name, const Json& values) {
  std::vector<std::string> parts;
  for (const auto& [key, value] : values.items()) {
    if (key != "error_l2") parts.push_back(fmt::format("{} {:.6g}", key, value.get<double>()));
  }
  fmt::print("{}: {}\n", name, fmt::join(parts, ", "));
  if (values.contains("error_l2")) {
    fmt::print("{}: relative L2 error against the exact solution: {:.2e}\n", name, values["error_l2"].get<double>());
  }
}

void print_summary(const Json& summary) {
  if (summary.contains("flow")) print_part("flow", summary["flow"]);
  for (const auto& [name, values] : summary["scalars"].items()) print_part(name, values);
  fmt::print("speed: {:.1f} MLUPS on {} ({} steps in {:.2f} s)\n", summary["mlups"].get<double>(),
             summary["backend"].get<std::string>(), summary["steps"].get<Index>(),
             summary["seconds"]["steps"].get<double>());
  if (summary.contains("open")) fmt::print("open in ParaView: {}\n", summary["open"].get<std::string>());
}

}  // namespace

int run(const Options& options) {
  Case setup = load_case(options);
  if (!options.output.empty()) setup.output.directory = options.output;
  const Backend backend(options.backend);
  require_memory(setup, backend);
  OutputFolder::check(setup.output.directory, options.overwrite, setup.input_files);
  Plan plan = plan_to_run(std::move(setup), options);

  Progress::Style style = Progress::Style::silent;
  if (!options.quiet) {
    style = isatty(STDERR_FILENO) != 0 ? Progress::Style::bar : Progress::Style::lines;
    const Grid& grid = plan.setup.grid;
    fmt::print(stderr, "{} cells on {}; {}\n", fmt::join(std::span(grid.cells).first(grid.dimensions), " x "),
               backend.description(), time_text(plan));
    for (const PartPlan& part : plan.parts) fmt::print(stderr, "{}\n", part_heading(part));
  }
  Progress progress(std::cerr, style);
  const Json summary = run_to_end(std::move(plan), backend, progress);
  if (options.json) {
    fmt::print("{}", to_text(summary));
  } else {
    print_summary(summary);
  }
  return success;
}

}  // namespace advecta::cli
