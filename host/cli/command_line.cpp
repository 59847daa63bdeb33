#include "cli/command_line.hpp"

#include <fmt/format.h>
#include <omp.h>

#include <CLI/CLI.hpp>

#include "advecta/error.hpp"
#include "cli/commands.hpp"
#include "mpi/launcher.hpp"
#include "platform/cores.hpp"

namespace advecta::internal::cli {
namespace {

class CommandLine {
 public:
  explicit CommandLine(Ranks& ranks) {
    options_.ranks = &ranks;
    app_.require_subcommand(1);
    app_.set_version_flag("--version", ADVECTA_VERSION);

    CLI::App* command = add_command(init, "init", "Write a commented case to start from",
                                    "mixer --example packed-bed");
    command->add_option("NAME", options_.name, "The new case; without it, the examples are listed");
    command->add_option("--example", options_.example,
                        "The example to copy (default: NAME if it is one, or else starter)");

    command = add_case_command(run, "run", "Simulate a case", "dot.yaml --output results");
    command->add_option("--output", options_.output, "The folder for the results");
    command->add_flag("--overwrite", options_.overwrite, "Replace earlier results in that folder");
    command
        ->add_option_function<std::string>(
            "--restart", [this](const std::string& file) { options_.restart = file; },
            "Go on from a checkpoint (default: the one in that folder)")
        ->expected(0, 1)
        ->type_name("[FILE]");
    add_quiet(command);
    add_backend(command);
    add_force(command);

    command = add_command(plot, "plot", "Show a run on one HTML page, DIR/report.html", "dot.out");
    command->add_option("DIR", options_.output, "The folder of a run, which may still be going")
        ->required();

    command = add_command(properties, "properties",
                          "Give the porosity, permeability and tortuosity of a scan",
                          "rock.tif --spacing 5e-6");
    command->add_option("SCAN", options_.case_file, "A file, or a folder of slices")->required();
    command->add_option("--spacing", options_.spacing,
                        "The size of a voxel in metres (default: the file's)");
    command->add_option("--peclet", options_.peclet,
                        "Also give the dispersion at this Péclet number");
    command->add_option("--report", options_.report,
                        "The HTML page (default: SCAN-properties.html, in this folder)");
    add_overrides(command);
    add_quiet(command);
    add_backend(command);

    command = add_case_command(refine, "refine",
                               "Run a case on three grids, and give each result its uncertainty",
                               "cavity.yaml");
    command
        ->add_option("--spacings", options_.spacings,
                     "Three of them (default: the case's own, and two coarser ones)")
        ->delimiter(',')
        ->allow_extra_args(false);
    add_quiet(command);
    add_backend(command);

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
    command->add_option("--junit", options_.junit, "Write the result as JUnit XML")
        ->type_name("FILE");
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
    CLI::Option* flow =
        command->add_flag("--flow", benchmark.flow, "Measure a flow instead of a scalar");
    command
        ->add_flag("--stored-velocity", benchmark.stored_velocity,
                   "Read the scalar's velocity from memory")
        ->excludes(flow);
    command
        ->add_flag("--bounds", benchmark.bounds, "Keep the scalar within bounds, in the link form")
        ->excludes(flow);
    command->add_option("--scheme", benchmark.scheme, "As in a case file (default: bgk)");
    command->parse_complete_callback([command, &benchmark] {
      const auto is_given = [&](const char* name) { return command->count(name) > 0; };
      if (std::ranges::none_of(std::array{"--lattice", "--walls", "--flow", "--stored-velocity",
                                          "--bounds", "--scheme"},
                               is_given))
        benchmark.take_the_default_case();
    });
    add_backend(command);

    add_command(info, "info", "Show the version, the devices and the build options", "--json");
  }

  int execute(std::span<char*> arguments) {
    options_.arguments = arguments;
    Ranks& ranks = *options_.ranks;
    try {
      app_.parse(static_cast<int>(arguments.size()), arguments.data());
    } catch (const CLI::ParseError& error) {
      if (error.get_exit_code() != 0)
        throw InputError(error.what() + std::string("; --help lists the choices"));
      return ranks.is_first() ? app_.exit(error) : success;
    }
    if (ranks.in_run().count > 1 && chosen_ != run && chosen_ != check) {
      throw InputError("only 'run' and 'check' work on several ranks");
    }
    if (const auto sign = sign_of_several_processes();
        sign && chosen_ == run && ranks.in_run().count == 1) {
      throw InputError("a launcher has started several processes (" + *sign +
                       "), but this program's MPI sees only one, so each would run the whole case. "
                       "Use the mpirun of that MPI, or 'srun --mpi=pmix'. If they are meant to be "
                       "separate runs, unset the launcher's variables");
    }
    omp_set_num_threads(threads_ > 0 ? threads_ : default_threads(ranks.on_machine().count));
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
    add_overrides(command);
    return command;
  }

  void add_quiet(CLI::App* command) {
    command->add_flag("--quiet", options_.quiet, "Show no progress");
  }

  void add_overrides(CLI::App* command) {
    command->add_option("--set", options_.overrides, "Override a key of the case; may be repeated")
        ->type_name("KEY=VALUE")
        ->allow_extra_args(false);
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

}  // namespace

int execute(std::span<char*> arguments, Ranks& ranks) {
  return CommandLine(ranks).execute(arguments);
}

}  // namespace advecta::internal::cli
