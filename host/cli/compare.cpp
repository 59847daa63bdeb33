#include <fmt/format.h>

#include "cli/common.hpp"
#include "core/error.hpp"
#include "run/comparison.hpp"
#include "run/resources.hpp"
#include "run/steady.hpp"

namespace advecta::cli {

int compare(const Options& options) {
  if (options.backends.size() != 2)
    throw InputError("--backends takes two names, such as cpu,cuda");
  Case setup = load_case(options);
  const Backend first(options.backends[0]);
  const Backend second(options.backends[1]);
  require_memory(setup, first);
  require_memory(setup, second);
  const double tolerance =
      options.tolerance.value_or(setup.precision == Precision::float32 ? 1e-5 : 1e-12);
  const Plan plan = plan_to_run(std::move(setup), options);

  Simulation a(plan, first);
  Simulation b(plan, second);
  advance_to_end(a);
  b.advance(a.step());

  Json result{
      {"backends", {first.name(), second.name()}}, {"steps", a.step()}, {"tolerance", tolerance}};
  bool agree = true;
  for (const FieldDifference& gap : compare_fields(a, b)) {
    agree = agree && gap.within(tolerance);
    const std::vector<int> cell(gap.where.begin(), gap.where.begin() + plan.setup.grid.dimensions);
    result["fields"][gap.name] = {{"max_difference", gap.largest},
                                  {"relative", gap.relative()},
                                  {"cell", cell},
                                  {"agree", gap.within(tolerance)}};
    if (options.json) continue;
    fmt::print("{}: largest difference {:.3e} (relative {:.3e}) in cell ({})\n", gap.name,
               gap.largest, gap.relative(), fmt::join(cell, ", "));
  }
  result["agree"] = agree;
  fmt::print(
      "{}", options.json
                ? to_text(result)
                : fmt::format("{} and {} {} after {} steps, at a tolerance of {:g}\n", first.name(),
                              second.name(), agree ? "agree" : "DIFFER", a.step(), tolerance));
  return agree ? success : failure;
}

}  // namespace advecta::cli
