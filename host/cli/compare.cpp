#include <fmt/format.h>
#include <fmt/ranges.h>

#include "advecta/error.hpp"
#include "cli/common.hpp"
#include "diagnostics/comparison.hpp"

#include "platform/stopwatch.hpp"
#include "report/junit.hpp"
#include "run/silent_run.hpp"
#include "simulation/resources.hpp"

namespace advecta::internal::cli {

namespace {

/// Rounds decide by themselves how many to take, so two runs agree only as far as they are solved.
double default_tolerance(const Plan& plan) {
  const double rounding = plan.setup().precision == Precision::float32 ? 1e-5 : 1e-12;
  if (!takes_rounds(plan.method)) return rounding;
  return std::max(rounding, plan.setup().time.until_steady.value_or(1e-4));
}

/// Adds a result for each field.
int compare_backends(const Options& options, std::vector<TestResult>& results) {
  if (options.backends.size() != 2)
    throw InputError("--backends takes two names, such as cpu,cuda");
  Case setup = load_case(options);
  const Backend first(options.backends[0]);
  const Backend second(options.backends[1]);

  require_memory(empty_domain(setup, Ranks::alone()), second);
  const Plan plan = plan_to_run(std::move(setup), first, options.force, terminal(options));
  const double tolerance = options.tolerance.value_or(default_tolerance(plan));

  require_memory(*plan.domain, second, &plan.problem);
  Simulation a(plan, first);
  Simulation b(plan, second);
  SilentRun(a).finish();
  if (takes_rounds(plan.method)) {
    SilentRun(b).finish();
  } else {
    b.advance(a.step());
  }

  Json result{
      {"backends", {first.name(), second.name()}}, {"steps", a.step()}, {"tolerance", tolerance}};
  bool agree = true;
  for (const FieldDifference& gap : compare_fields(a, b)) {
    agree = agree && gap.within(tolerance);
    const std::vector<int> cell(gap.where.begin(), gap.where.begin() + plan.grid().dimensions);
    result["fields"][gap.name] = {{"max_difference", gap.largest},
                                  {"relative", gap.relative()},
                                  {"cell", cell},
                                  {"agree", gap.within(tolerance)}};
    const std::string line = fmt::format("largest difference {:.3e} (relative {:.3e}) in cell ({})",
                                         gap.largest, gap.relative(), fmt::join(cell, ", "));
    results.push_back(
        {gap.name,
         gap.within(tolerance) ? TestResult::Outcome::passed : TestResult::Outcome::failure, line});
    if (!options.json) fmt::print("{}: {}\n", gap.name, line);
  }
  result["agree"] = agree;
  fmt::print(
      "{}", options.json
                ? to_text(result)
                : fmt::format("{} and {} {} after {} steps, at a tolerance of {:g}\n", first.name(),
                              second.name(), agree ? "agree" : "DIFFER", a.step(), tolerance));
  return agree ? success : failure;
}

}  // namespace

int compare(const Options& options) {
  const Stopwatch watch;
  std::vector<TestResult> results;
  const auto write_junit = [&] {
    if (options.junit.empty()) return;
    const std::string suite =
        fmt::format("{} on {}", std::filesystem::path(options.case_file).stem().string(),
                    fmt::join(options.backends, " and "));
    write_text(options.junit, junit_xml(suite, results, watch.seconds()));
  };
  int code = failure;
  try {
    code = compare_backends(options, results);
  } catch (const std::exception& error) {
    // A report from an earlier run must not stand for this one.
    results.push_back({"comparison", TestResult::Outcome::error, error.what()});
    write_junit();
    throw;
  }
  write_junit();
  return code;
}

}  // namespace advecta::internal::cli
