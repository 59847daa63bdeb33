#include "platform/cgroups.hpp"

#include <algorithm>
#include <fstream>
#include <string>

namespace advecta::internal {
namespace {

/// A file that says "max" or −1 sets no limit.
void respect_group(const std::filesystem::path& folder, GroupLimits& limits) {
  for (const char* file : {"memory.max", "memory.limit_in_bytes"}) {
    if (double bytes = 0; std::ifstream(folder / file) >> bytes)
      limits.memory = std::min(limits.memory, bytes);
  }
  double quota = 0;
  double period = 0;
  const bool has_quota = std::ifstream(folder / "cpu.max") >> quota >> period ||
                         (std::ifstream(folder / "cpu.cfs_quota_us") >> quota &&
                          std::ifstream(folder / "cpu.cfs_period_us") >> period);
  if (has_quota && quota > 0) limits.cores = std::min(limits.cores, quota / period);
}

}  // namespace

GroupLimits group_limits(const std::filesystem::path& root) {
  GroupLimits limits;
  std::ifstream groups(root / "proc/self/cgroup");
  // A line is number:controllers:path. Version 2 names no controllers, and has no folder for them.
  for (std::string number, controllers, path; std::getline(groups, number, ':') &&
                                              std::getline(groups, controllers, ':') &&
                                              std::getline(groups, path);) {
    std::filesystem::path folder = root / "sys/fs/cgroup" / controllers;
    respect_group(folder, limits);  // in a container, this is its own group
    for (const auto& part : std::filesystem::path(path).relative_path())
      respect_group(folder /= part, limits);
  }
  return limits;
}

}  // namespace advecta::internal
