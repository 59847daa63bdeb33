#include <fmt/format.h>
#include <fmt/ranges.h>

#include "cli/common.hpp"

namespace advecta::internal::cli {

int bench(const Options& options) {
  const Backend backend(options.backend);
  if (!backend.fallback().empty()) terminal(options).warning(backend.fallback());
  const BenchmarkSettings& settings = options.benchmark;
  const BenchmarkResult result = run_benchmark(settings, backend);
  if (options.json) {
    Json json{{"lattice", settings.lattice},
              {"cells", result.cells},
              {"precision", settings.precision},
              {"backend", backend.name()},
              {"mlups", result.mlups},
              {"bytes_per_update", result.bytes_per_update},
              {"bandwidth_gb_per_s", result.bandwidth / 1e9},
              {"bandwidth_ratio", result.bandwidth_share},
              {"bytes_per_cell", result.peak_bytes_per_cell},
              {"setup_steps", result.setup_steps},
              {"frame_steps", result.frame_steps}};
    if (result.error) json["error_l2"] = *result.error;
    fmt::print("{}", to_text(json));
    return success;
  }
  fmt::print("{} {}, {}, {} cells, on {}\n", settings.lattice, settings.flow ? "flow" : "scalar",
             settings.precision, fmt::join(result.cells, " x "), backend.description());
  fmt::print("speed: {:.1f} MLUPS, at {:g} bytes an update\n", result.mlups,
             result.bytes_per_update);
  fmt::print("bandwidth in place: {:.1f} GB/s; the step reaches {:.2f} of it\n",
             result.bandwidth / 1e9, result.bandwidth_share);
  fmt::print("peak host memory: {:.1f} bytes a cell, output included\n",
             result.peak_bytes_per_cell);
  fmt::print("set-up costs {:.1f} steps, and a frame of output {:.1f}\n", result.setup_steps,
             result.frame_steps);
  if (result.error) fmt::print("relative L2 error of the result: {:.2e}\n", *result.error);
  return success;
}

}  // namespace advecta::internal::cli
