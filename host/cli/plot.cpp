#include <fmt/format.h>

#include "cli/common.hpp"
#include "plot/run_page.hpp"

namespace advecta::internal::cli {

int plot(const Options& options) {
  const std::string page = write_run_page(options.output).string();
  fmt::print("{}", options.json ? to_text({{"file", page}})
                                : fmt::format("open in a browser: {}\n", page));
  return success;
}

}  // namespace advecta::internal::cli
