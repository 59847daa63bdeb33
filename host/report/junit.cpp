#include "report/junit.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/files.hpp"

namespace advecta::internal {

std::string junit_xml(const std::string& suite, std::span<const TestResult> results,
                      double seconds) {
  using Outcome = TestResult::Outcome;
  const auto count = [&](Outcome outcome) {
    return std::ranges::count(results, outcome, &TestResult::outcome);
  };
  std::string text = fmt::format(R"(<?xml version="1.0" encoding="UTF-8"?>
<testsuites>
  <testsuite name="{}" tests="{}" failures="{}" errors="{}" time="{:.3f}">
)",
                                 escape_markup(suite), results.size(), count(Outcome::failure),
                                 count(Outcome::error), seconds);
  for (const auto& [name, outcome, message] : results) {
    const std::string body =
        outcome == Outcome::passed
            ? fmt::format("<system-out>{}</system-out>", escape_markup(message))
            : fmt::format(R"(<{} message="{}"/>)",
                          outcome == Outcome::failure ? "failure" : "error",
                          escape_markup(message));
    text += fmt::format("    <testcase classname=\"{}\" name=\"{}\">{}</testcase>\n",
                        escape_markup(suite), escape_markup(name), body);
  }
  return text + "  </testsuite>\n</testsuites>\n";
}

}  // namespace advecta::internal
