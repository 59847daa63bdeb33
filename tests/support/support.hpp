// Helpers that many tests share.
#pragma once

#include <fmt/format.h>
#include <fmt/ranges.h>
#include <gmock/gmock.h>
#include <gtest/gtest.h>

#include <random>

#include "diagnostics/comparison.hpp"
#include "diagnostics/exact_error.hpp"
#include "diagnostics/porous_medium.hpp"
#include "plan/plan_warnings.hpp"
#include "run/runner.hpp"
#include "run/silent_run.hpp"

namespace advecta::internal::test {

using Overrides = std::vector<std::string>;
using ::testing::AllOf;
using ::testing::HasSubstr;
using ::testing::Not;

/// On these ranks, and in this kind of storage.
Plan plan_of(const Case& setup, Effort effort, CellStorage storage = CellStorage::automatic,
             Ranks& ranks = Ranks::alone());

Plan plan_of(const std::string& yaml, const Overrides& overrides = {},
             Effort effort = Effort::proportionate);
/// A file in cases/.
Plan plan_of_example(const std::string& name, const Overrides& overrides = {});

/// A uniform scalar is otherwise stored as zeros, which no fault of a kernel could change.
Plan without_background(Plan plan);

/// Runs to the end, and writes nothing.
Simulation simulate(const Plan& plan, const Backend& backend = Backend("cpu"));
double error_of(const Plan& plan);
/// One of the numbers in history.csv, such as ("dye", "total").
double recorded(Simulation& simulation, const std::string& part, const std::string& key);

/// The message of the `InputError` that planning the case throws; empty if it throws none.
std::string refusal_of(const std::string& yaml, const Overrides& overrides = {});

/// The entries of tests/data/schemes.json, which were derived independently in exact arithmetic.
Json reference_schemes();
/// A case with an entry's settings.
Json reference_case(const Json& entry);

/// A Gaussian dot of radius 5 in the middle of a periodic box.
std::string dot_case(std::string_view lattice, double diffusivity, const Vector<double>& velocity,
                     int steps, std::string_view scheme, int cells = 48);

/// Such as "[1, 2]".
template <class T>
std::string yaml_list(const Vector<T>& values, int dimensions) {
  return fmt::format("[{}]", fmt::join(std::span(values).first(dimensions), ", "));
}

class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  double real(double low, double high) {
    return std::uniform_real_distribution(low, high)(engine_);
  }
  int integer(int low, int high) { return std::uniform_int_distribution(low, high)(engine_); }
  /// In any direction.
  Vector<double> velocity(int dimensions, double speed);
  /// Every parameter a little off its usual value, and every σ different.
  Scheme scheme(const Model& model);

 private:
  std::mt19937 engine_;
};

/// A folder that is removed with all that it holds.
class TemporaryFolder {
 public:
  TemporaryFolder();
  TemporaryFolder(const TemporaryFolder&) = delete;
  TemporaryFolder& operator=(const TemporaryFolder&) = delete;
  ~TemporaryFolder();

  std::filesystem::path operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

/// Runs a test on each back end: "cuda", "reference", or "cpu_" and an instruction set. The
/// emulated GPU is always there; a real one may be missing, which ADVECTA_REQUIRE_GPU=1 makes a
/// failure.
class OnBackend : public ::testing::TestWithParam<std::string> {
 protected:
  void SetUp() override;
  Backend backend() const;
};

std::vector<std::string> fast_backends();
std::vector<std::string> all_backends();

inline std::string backend_label(const ::testing::TestParamInfo<std::string>& info) {
  return info.param;
}

/// Every field of the two agrees, relative to its largest value.
void expect_same_fields(Simulation& a, Simulation& b, double tolerance);

}  // namespace advecta::internal::test
