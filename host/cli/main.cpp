// The command line.
#include <fmt/format.h>
#include <omp.h>

#include <CLI/CLI.hpp>

#include "cli/commands.hpp"
#include "core/error.hpp"

namespace advecta::cli {
namespace {

class CommandLine {
 public:
  CommandLine() {
    app_.require_subcommand(1);
    app_.set_version_flag("--version", ADVECTA_VERSION);

    CLI::App* command =
        add_case_command(run, "run", "Simulate a case", "dot.yaml --output results");
    command->add_option("--output", options_.output, "The folder for the results");
    command->add_flag("--overwrite", options_.overwrite, "Replace earlier results in that folder");
    command->add_flag("--quiet", options_.quiet, "Show no progress");
    add_backend(command);
    add_force(command);

    command =
        add_case_command(check, "check", "Validate a case, and show what it needs", "dot.yaml");
    add_backend(command);
    add_force(command);

    command =
        add_case_command(compare, "compare", "Run a case on two back ends, and compare the fields",
                         "dot.yaml --backends cpu,cuda");
    command->add_option("--backends", options_.backends, "Two back ends (default: cpu,cuda)")
        ->delimiter(',')
        ->allow_extra_args(false);
    command
        ->add_option("--tolerance", options_.tolerance,
                     "The largest difference allowed, relative to the field's largest value "
                     "(default: 1e-5 in float32, 1e-12 in float64)")
        ->check(CLI::NonNegativeNumber);
    add_force(command);

    command = add_case_command(analyze, "analyze", "Say what the schemes of a case do",
                               "dot.yaml --report dot.html");
    command->add_option("--order", options_.order, "Of the equivalent equation (default: 4)")
        ->check(CLI::Range(1, 6));
    command->add_flag("--symbolic", options_.symbolic,
                      "Give the equation in symbols, up to order 4");
    command->add_flag("--latex", options_.latex, "Give the equation as LaTeX");
    command->add_option("--report", options_.report, "Write an HTML page with plots");

    add_case_command(tune, "tune",
                     "Search for the most accurate stable schemes, and print them as YAML",
                     "dot.yaml");

    command = add_command(bench, "bench", "Measure the speed, beside the memory bandwidth",
                          "--lattice D3Q19 --cells 256");
    BenchmarkSettings& benchmark = options_.benchmark;
    command->add_option("--lattice", benchmark.lattice, "The lattice")->capture_default_str();
    command
        ->add_option("--cells", benchmark.cells,
                     "Cells along each axis (default: 256 in 3-D, 4096 in 2-D)")
        ->check(CLI::Range(1, 1 << 20));
    command->add_option("--precision", benchmark.precision, "float32 or float64")
        ->capture_default_str();
    command->add_option("--rounds", benchmark.rounds, "Measurements, of which the median counts")
        ->check(CLI::Range(1, 1000))
        ->capture_default_str();
    command->add_flag("--walls", benchmark.walls, "Close all faces");
    command
        ->add_flag("--stored-velocity", benchmark.stored_velocity,
                   "Read the scalar's velocity from memory")
        ->excludes(
            command->add_flag("--flow", benchmark.flow, "Measure a flow instead of a scalar"));
    add_backend(command);

    add_command(info, "info", "Show the version, the devices and the build options", "--json");
  }

  int execute(int argc, char** argv) {
    try {
      app_.parse(argc, argv);
    } catch (const CLI::ParseError& error) {
      return app_.exit(error) == 0 ? success : bad_input;
    }
    if (threads_ > 0) omp_set_num_threads(threads_);
    return chosen_(options_);
  }

 private:
  using Command = int (*)(const Options&);

  CLI::App* add_command(Command function, const std::string& name, const std::string& purpose,
                        const std::string& example) {
    CLI::App* command = app_.add_subcommand(name, purpose);
    command->footer(fmt::format("Example: advecta {} {}", name, example));
    command->callback([this, function] { chosen_ = function; });
    command->add_flag("--json", options_.json, "Print the result as JSON");
    command->add_option("--threads", threads_, "CPU threads (default: all)")
        ->check(CLI::Range(1, 4096));
    return command;
  }

  CLI::App* add_case_command(Command function, const std::string& name, const std::string& purpose,
                             const std::string& example) {
    CLI::App* command = add_command(function, name, purpose, example);
    command->add_option("CASE", options_.case_file, "The case file")->required();
    command->add_option("--set", options_.overrides, "Override a key of the case; may be repeated")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
    return command;
  }

  void add_backend(CLI::App* command) {
    command->add_option("--backend", options_.backend, "auto, cuda, cpu or reference")
        ->capture_default_str();
  }

  void add_force(CLI::App* command) {
    command->add_flag("--force", options_.force, "Accept a linearly unstable scheme");
  }

  CLI::App app_{"advecta: lattice Boltzmann advection-diffusion and flow, tuned for accuracy",
                "advecta"};
  Options options_;
  int threads_ = 0;
  Command chosen_ = nullptr;
};

int report(std::string_view message, int code) {
  while (!message.empty()) {
    const std::string_view line = message.substr(0, message.find('\n'));
    std::cerr << "error: " << line << '\n';
    message.remove_prefix(std::min(message.size(), line.size() + 1));
  }
  return code;
}

}  // namespace
}  // namespace advecta::cli

int main(int argc, char** argv) {
  using namespace advecta::cli;
  try {
    const int code = CommandLine().execute(argc, argv);
    return std::fflush(stdout) == 0 ? code : report("cannot write to standard output", failure);
  } catch (const advecta::InputError& error) {
    return report(error.what(), bad_input);
  } catch (const advecta::BackendUnavailable& error) {
    return report(error.what(), no_backend);
  } catch (const std::bad_alloc&) {
    return report("out of memory", failure);
  } catch (const std::exception& error) {
    return report(error.what(), failure);
  }
}
