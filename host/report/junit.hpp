// Results in the JUnit XML that CI systems display.
#pragma once

#include <span>
#include <string>

namespace advecta::internal {

struct TestResult {
  enum class Outcome { passed, failure, error };

  std::string name;
  Outcome outcome = Outcome::passed;
  std::string message;
};

std::string junit_xml(const std::string& suite, std::span<const TestResult> results,
                      double seconds);

}  // namespace advecta::internal
