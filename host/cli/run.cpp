#include <fmt/format.h>
#include <unistd.h>

#include <iostream>

#include "cli/common.hpp"
#include "run/resources.hpp"

namespace advecta::cli {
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
  if (summary.contains("porosity"))
    fmt::print("porosity: {:.6g}\n", summary["porosity"].get<double>());
  if (summary.contains("flow")) print_part("flow", summary["flow"]);
  for (const auto& [name, values] : summary["scalars"].items()) print_part(name, values);
  fmt::print("speed: {:.1f} MLUPS on {} ({} steps in {:.2f} s)\n", summary["mlups"].get<double>(),
             summary["backend"].get<std::string>(), summary["steps"].get<Index>(),
             summary["seconds"]["steps"].get<double>());
  if (summary.contains("open"))
    fmt::print("open in ParaView: {}\n", summary["open"].get<std::string>());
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
    fmt::print(stderr, "{} cells on {}; {}\n",
               fmt::join(std::span(grid.cells).first(grid.dimensions), " x "),
               backend.description(), time_text(plan));
    for (const PartPlan& part : plan.parts) fmt::print(stderr, "{}\n", part_heading(part));
  }
  Progress progress(std::cerr, style);
  const Json summary = run_to_end(std::move(plan), backend, progress);
  for (const auto& [name, values] : summary["scalars"].items()) {
    if (const double excess = values.value("overshoot", 0.0); excess > 0.01) {
      fmt::print(stderr,
                 "warning: {}: it overshot the range of its initial and boundary values by "
                 "{:.2g}%; a finer grid or smoother values lessen that\n",
                 name, 100 * excess);
    }
  }
  if (!summary.value("steady", true))
    fmt::print(stderr, "warning: the run reached its limit before it was steady\n");
  if (options.json) {
    fmt::print("{}", to_text(summary));
  } else {
    print_summary(summary);
  }
  return success;
}

}  // namespace advecta::cli
