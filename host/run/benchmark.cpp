#include "run/benchmark.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>

#include "diagnostics/exact_error.hpp"
#include "diagnostics/records.hpp"
#include "platform/stopwatch.hpp"
#include "simulation/resources.hpp"

namespace advecta::internal {
namespace {

/// A dot or a vortex in an oblique stream.
Case benchmark_case(const BenchmarkSettings& settings) {
  const bool flat = settings.lattice.size() > 1 && settings.lattice[1] == '2';
  const int cells = settings.cells > 0 ? settings.cells : flat ? 4096 : 256;
  const auto list = [&](const auto& x, const auto& y, const auto& z) {
    return flat ? fmt::format("[{}, {}]", x, y) : fmt::format("[{}, {}, {}]", x, y, z);
  };
  // It reaches every cell, since the link form skips those where the field is level.
  const std::string blob = fmt::format(
      "center: {}, radius: {}", list(cells / 2, cells / 2, cells / 2), std::max(8, cells / 10));
  // Bounds need a velocity that does not run into the walls.
  const auto eddy = [&](char along, char across) {
    return fmt::format("0.05 * sin(pi * {1} / {0}) * cos(pi * {2} / {0})", cells, along, across);
  };
  const std::string velocity =
      settings.walls && settings.bounds
          ? list(eddy('x', 'y'), "-" + eddy('y', 'x'), 0)
          : list(settings.stored_velocity ? "0.05 + 0 * x" : "0.05", 0.03, 0.02);
  std::string walls;
  for (int face = 0; face < (flat ? 4 : 6) && settings.walls; ++face) {
    walls += fmt::format("{}: {}, ", surface_names[face], settings.flow ? "wall" : "no_flux");
  }
  const std::string common = fmt::format("lattice: '{}', scheme: {}, boundaries: {{{}}}",
                                         settings.lattice, settings.scheme, walls);
  const std::string part =
      settings.flow ? fmt::format(
                          "flow: {{{}, viscosity: 0.05, initial: {{velocity: "
                          "{}, vortex: {{{}, amplitude: 0.01}}}}}}\n"
                          "output: {{fields: [velocity]}}",
                          common, list(0.05, 0.03, 0.02), blob)
                    : fmt::format(
                          "scalars: {{dye: {{{}, diffusivity: 0.05, velocity: "
                          "{}, bounds: {}, initial: {{gaussian: {{{}}}}}}}}}",
                          common, velocity, settings.bounds ? "[-0.001, 1]" : "none", blob);
  return parse_case(fmt::format("domain: {{cells: {}}}\ntime: {{steps: 0}}\nprecision: '{}'\n{}",
                                list(cells, cells, cells), settings.precision, part),
                    "bench");
}

double median(std::vector<double> values) {
  std::ranges::sort(values);
  return values[values.size() / 2];
}

/// Calls `work(count)` with a count that makes it last about a second; returns the time for one.
template <class Work>
double seconds_each(Index& count, Work work) {
  while (true) {
    const Stopwatch watch;
    work(count);
    const double seconds = watch.seconds();
    if (seconds > 0.4) return seconds / static_cast<double>(count);
    count *= 2;
  }
}

double seconds_for_frame(Simulation& simulation) {
  const Case& setup = simulation.plan().setup();
  const std::filesystem::path file =
      std::filesystem::temp_directory_path() / fmt::format("advecta-bench-{}.vti", getpid());
  const Stopwatch watch;
  take_records(simulation);
  std::vector<NamedField> fields;
  for (const std::string& name : setup.output.fields)
    fields.push_back({name, simulation.field(name)});
  write_image(file, setup.box, fields);
  const double seconds = watch.seconds();
  std::filesystem::remove(file);
  return seconds;
}

}  // namespace

BenchmarkResult run_benchmark(const BenchmarkSettings& settings, const Backend& backend) {
  const Stopwatch setup_watch;
  const Case setup = benchmark_case(settings);
  Simulation simulation(make_plan_within_memory(setup, backend), backend);
  simulation.wait();
  const double setup_seconds = setup_watch.seconds();
  const double frame_seconds = seconds_for_frame(simulation);

  BenchmarkResult result;
  result.cells = setup.box.cells;
  const auto cells = static_cast<double>(cell_count(result.cells));
  const Model& model = *simulation.plan().parts.front().choice.scheme.model;
  const int stored_values =
      settings.bounds ? LinkLayout(setup.box, model, false).arrays : model.dimensions;
  result.bytes_per_update =
      bytes_of(setup.precision) * (2 * model.size + (settings.stored_velocity ? stored_values : 0));
  result.peak_bytes_per_cell = peak_memory() / cells;  // before the yardstick takes its own

  // As large as the populations, up to a size that no cache holds.
  const auto yardstick = backend.make_device<float>();
  const auto floats =
      static_cast<Index>(std::clamp(cells * result.bytes_per_update / 8, 0x1p26, 0x1p28));
  const DeviceArray<float> room(yardstick->arrays(), floats);
  float* values = room.data();
  yardstick->touch_memory(values, floats);

  std::vector<double> speeds;
  std::vector<double> bandwidths;
  std::vector<double> shares;
  Index steps = 24;
  Index passes = 2;
  for (int round = 0; round < settings.rounds; ++round) {
    bandwidths.push_back(8 * static_cast<double>(floats) / seconds_each(passes, [&](Index count) {
                           for (Index i = 0; i < count; ++i)
                             yardstick->touch_memory(values, floats);
                           yardstick->wait();
                         }));
    speeds.push_back(cells / seconds_each(steps, [&](Index count) {
                       simulation.advance(count);
                       simulation.wait();
                     }));
    shares.push_back(speeds.back() * result.bytes_per_update / bandwidths.back());
  }
  result.mlups = median(speeds) / 1e6;
  result.bandwidth = median(bandwidths);
  result.bandwidth_share = median(shares);
  result.setup_steps = setup_seconds * median(speeds) / cells;
  result.frame_steps = frame_seconds * median(speeds) / cells;
  result.error = settings.stored_velocity && !settings.walls
                     ? dot_error(simulation, setup.scalars.front(),
                                 {0.05, 0.03, model.dimensions == 3 ? 0.02 : 0})
                     : exact_error(simulation, 0);
  return result;
}

}  // namespace advecta::internal
