// What a launcher tells its processes before MPI has started.
#pragma once

#include <cstdlib>

namespace advecta::internal {

inline bool is_one_of_several_processes() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* size = std::getenv(name)) return std::atoi(size) > 1;
  }
  return std::getenv("PMIX_RANK") != nullptr;  // PMIx does not say how many there are
}

}  // namespace advecta::internal
