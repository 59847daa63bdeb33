// Takes the place of MPI in a build without it.
#include "advecta/error.hpp"
#include "mpi/launch.hpp"
#include "mpi/launcher.hpp"

namespace advecta::internal {

std::unique_ptr<Ranks> join_ranks() {
  if (is_one_of_several_processes()) {
    throw BackendUnavailable("this program was built without MPI, and cannot run on several ranks");
  }
  return std::make_unique<Ranks>();
}

std::string mpi_library() {
  return {};
}

}  // namespace advecta::internal
