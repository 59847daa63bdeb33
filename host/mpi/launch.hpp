// Joining the other ranks of a run.
#pragma once

#include <memory>

#include "parallel/ranks.hpp"

namespace advecta::internal {

/// MPI is started only if a launcher such as mpirun has started several processes. A build without
/// MPI then throws `BackendUnavailable`, since they would all write the same files.
std::unique_ptr<Ranks> join_ranks();

/// Such as "Open MPI v4.1.4"; empty in a build without MPI.
std::string mpi_library();

}  // namespace advecta::internal
