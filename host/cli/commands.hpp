// The commands of the program, one file each. Each returns its exit code.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "platform/stopwatch.hpp"
#include "run/benchmark.hpp"

namespace advecta::internal::cli {

enum ExitCode { success = 0, failure = 1, bad_input = 2, no_backend = 3 };

struct Options {
  std::span<char*> arguments;
  std::string case_file;
  std::vector<std::string> overrides;
  bool json = false;
  std::string backend = "auto";
  bool force = false;
  Ranks* ranks = &Ranks::alone();

  Stopwatch clock;

  std::string output;  ///< the folder of run and plot

  // run
  bool overwrite = false;
  bool quiet = false;
  std::optional<std::string> restart;  ///< empty for the checkpoint in the output folder

  // compare
  std::vector<std::string> backends{"cpu", "cuda"};
  std::optional<double> tolerance;
  std::string junit;

  // analyze
  int order = 4;
  bool symbolic = false;
  bool latex = false;
  std::string report;

  // properties and refine
  std::string spacing;
  std::optional<double> peclet;
  std::vector<double> spacings;

  // init
  std::string name;
  std::string example;

  BenchmarkSettings benchmark;
};

int init(const Options& options);
int run(const Options& options);
int plot(const Options& options);
int properties(const Options& options);
int refine(const Options& options);
int check(const Options& options);
int compare(const Options& options);
int analyze(const Options& options);
int tune(const Options& options);
int bench(const Options& options);
int info(const Options& options);

}  // namespace advecta::internal::cli
