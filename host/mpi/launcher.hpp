// What a launcher tells its processes before MPI has started.
#pragma once

#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

namespace advecta::internal {

/// Whether a launcher of a kind that MPI may understand has started several processes.
inline bool is_one_of_several_processes() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* size = std::getenv(name)) return std::atoi(size) > 1;
  }
  return std::getenv("PMIX_RANK") != nullptr;  // PMIx does not say how many there are
}

/// The setting, such as "PMI_SIZE=4", by which any launcher says that it has started several.
inline std::optional<std::string> sign_of_several_processes() {
  // A Slurm batch script has the count of the whole job, and runs once.
  const char* environment = std::getenv("ENVIRONMENT");
  const bool in_batch = environment != nullptr && std::string_view(environment) == "BATCH";
  for (const std::string name :
       {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE", "SLURM_STEP_NUM_TASKS", "SLURM_NTASKS"}) {
    const char* size = std::getenv(name.c_str());
    if (size == nullptr || (in_batch && name == "SLURM_NTASKS")) continue;
    return std::atoi(size) > 1 ? std::optional(name + "=" + size) : std::nullopt;
  }
  return std::nullopt;
}

}  // namespace advecta::internal
