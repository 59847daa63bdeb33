// How the program ends: its exit code, and its one message.
#include <fmt/format.h>

#include <csignal>

#include "advecta/error.hpp"
#include "cli/command_line.hpp"
#include "cli/commands.hpp"
#include "mpi/launch.hpp"
#include "run/runner.hpp"

namespace advecta::internal::cli {
namespace {

std::string as_errors(std::string_view message) {
  std::string text;
  while (!message.empty()) {
    const std::string_view line = message.substr(0, message.find('\n'));
    text += fmt::format("error: {}\n", line);
    message.remove_prefix(std::min(message.size(), line.size() + 1));
  }
  return text;
}

}  // namespace
}  // namespace advecta::internal::cli

int main(int argc, char** argv) {
  using namespace advecta;
  using namespace advecta::internal;
  using namespace advecta::internal::cli;
  std::signal(SIGXFSZ, SIG_IGN);  // a file that is too large is then an error like any other
  const std::span arguments(argv, argc);
  auto ranks = std::make_unique<Ranks>();
  try {
    ranks = join_ranks();
    const int code = execute(arguments, *ranks);
    if (std::fflush(stdout) != 0) throw std::runtime_error("cannot write to standard output");
    return ranks->leave(code, {});
  } catch (const Interrupted& stop) {
    return ranks->leave(128 + stop.signal, stop.message);
  } catch (const InputError& error) {
    return ranks->leave(bad_input, as_errors(error.what()));
  } catch (const BackendUnavailable& error) {
    return ranks->leave(no_backend, as_errors(error.what()));
  } catch (const std::bad_alloc&) {
    return ranks->leave(failure, as_errors("out of memory"));
  } catch (const std::logic_error& error) {
    return ranks->leave(failure,
                        as_errors(fmt::format("internal error ({}). This is a fault of advecta: "
                                              "please report it, with the case file and "
                                              "what 'advecta info' prints",
                                              error.what())));
  } catch (const std::exception& error) {
    return ranks->leave(failure, as_errors(error.what()));
  }
}
