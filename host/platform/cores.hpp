// How many threads to take if the user does not say.
#pragma once

#include <omp.h>

#include <algorithm>
#include <cstdlib>
#include <thread>

#include "platform/cgroups.hpp"

namespace advecta::internal {

/// Processes that are not bound to cores would each take them all.
inline int default_threads(int processes_on_machine = 1) {
  if (std::getenv("OMP_NUM_THREADS") != nullptr) return omp_get_max_threads();
  static const double cores =
      std::min<double>(std::thread::hardware_concurrency(), group_limits().cores);
  return std::clamp(static_cast<int>(cores) / processes_on_machine, 1, omp_get_max_threads());
}

}  // namespace advecta::internal
