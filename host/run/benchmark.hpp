// The speed of a whole step, beside the memory bandwidth measured in the same run.
#pragma once

#include "simulation/backend.hpp"

namespace advecta::internal {

struct BenchmarkSettings {
  std::string lattice = "D3Q19";
  std::string scheme = "bgk";
  bool flow = false;
  bool stored_velocity = false;
  bool walls = false;
  bool bounds = false;
  int cells = 0;  ///< along each axis; zero gives 256³ or 4096²
  std::string precision = "float32";
  int rounds = 5;

  /// What a scalar with default settings gets in a velocity that varies.
  void take_the_default_case() {
    scheme = "auto";
    stored_velocity = bounds = true;
  }
};

struct BenchmarkResult {
  Vector<int> cells{};
  double mlups = 0;
  double bytes_per_update = 0;  ///< what one sweep a step must read and write
  double bandwidth = 0;         ///< in place, in bytes a second
  double bandwidth_share = 0;   ///< the median over the rounds
  double peak_bytes_per_cell = 0;
  double setup_steps = 0;  ///< the time of the set-up, in steps
  double frame_steps = 0;
  std::optional<double> error;  ///< against the exact solution, where there is one
};

BenchmarkResult run_benchmark(const BenchmarkSettings& settings, const Backend& backend);

}  // namespace advecta::internal
