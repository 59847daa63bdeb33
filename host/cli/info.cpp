#include <fmt/format.h>
#include <fmt/ranges.h>
#include <omp.h>

#include "cli/common.hpp"
#include "cuda_backend.hpp"
#include "mpi/launch.hpp"
#include "simulation/resources.hpp"

namespace advecta::internal::cli {

int info(const Options& options) {
  const auto name = [](cpu::Simd simd) {
    return cpu::simd_names.at(static_cast<std::size_t>(simd));
  };
  std::vector<std::string> supported;
  for (const cpu::Simd simd : cpu::supported_simd()) supported.emplace_back(name(simd));
  const cuda::Survey survey = cuda::survey();
  const std::string mpi = mpi_library();

  const Backend chosen("auto");
  Json json{
      {"version", ADVECTA_VERSION},
      {"backend", chosen.name()},
      {"cpu",
       {{"threads", omp_get_max_threads()},
        {"simd", name(cpu::default_simd())},
        {"supported_simd", supported}}},
      {"cuda",
       {{"built", survey.built}, {"backend", cuda::backend_name()}, {"devices", Json::array()}}},
      {"build", {{"type", ADVECTA_BUILD_TYPE}, {"compiler", ADVECTA_COMPILER}, {"mpi", mpi}}}};
  std::string text =
      fmt::format("advecta {}\ncpu: {} threads, {} (available: {})\n", ADVECTA_VERSION,
                  omp_get_max_threads(), name(cpu::default_simd()), fmt::join(supported, ", "));
  if (survey.gpus.empty()) text += fmt::format("{}: {}\n", cuda::backend_name(), survey.why_none);
  for (const cuda::Gpu& gpu : survey.gpus) {
    const std::string capability = fmt::format("{}.{}", gpu.major, gpu.minor);
    json["cuda"]["devices"].push_back({{"name", gpu.name},
                                       {"compute_capability", capability},
                                       {"memory_bytes", gpu.memory_bytes}});
    text += fmt::format("{}: {}, compute capability {}, {}\n", cuda::backend_name(), gpu.name,
                        capability, bytes_text(static_cast<double>(gpu.memory_bytes)));
  }
  if (!survey.gpus.empty() && !chosen.fallback().empty()) text += chosen.fallback() + "\n";
  text +=
      fmt::format("default back end: {}\nbuild: {}, {}, {} CUDA, {}\n",
                  json["backend"].get<std::string>(), ADVECTA_BUILD_TYPE, ADVECTA_COMPILER,
                  survey.built ? "with" : "without", mpi.empty() ? "without MPI" : "with " + mpi);
  fmt::print("{}", options.json ? to_text(json) : text);
  return success;
}

}  // namespace advecta::internal::cli
