// The limits that a batch system or a container puts on this process.
#pragma once

#include <filesystem>
#include <limits>

namespace advecta::internal {

/// They are infinite where there is none.
struct GroupLimits {
  double memory = std::numeric_limits<double>::infinity();  ///< in bytes
  double cores = std::numeric_limits<double>::infinity();
};

/// The lowest on the process's cgroups and all above them, in versions 1 and 2. `root` holds the
/// folders proc and sys.
GroupLimits group_limits(const std::filesystem::path& root = "/");

}  // namespace advecta::internal
