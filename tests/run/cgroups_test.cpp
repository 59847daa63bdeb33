#include "platform/cgroups.hpp"

#include "support/support.hpp"

namespace advecta::internal::test {
namespace {

GroupLimits limits_with(const std::string& groups,
                        const std::map<std::string, std::string>& files) {
  const TemporaryFolder root;
  const auto write = [&](const std::string& name, const std::string& text) {
    std::filesystem::create_directories((root / name).parent_path());
    write_text(root / name, text);
  };
  write("proc/self/cgroup", groups);
  for (const auto& [name, text] : files) write("sys/fs/cgroup/" + name, text + "\n");
  return group_limits(root / "");
}

TEST(Cgroups, TheLowestNestedLimitOfVersion1Counts) {
  const GroupLimits limits =
      limits_with("5:memory:/slurm/job_7/step_0\n3:cpu,cpuacct:/docker/abc\n0::/\n",
                  {{"memory/memory.limit_in_bytes", "9223372036854771712"},
                   {"memory/slurm/job_7/memory.limit_in_bytes", "4000000000"},
                   {"memory/slurm/job_7/step_0/memory.limit_in_bytes", "9223372036854771712"},
                   {"memory/slurm/job_8/memory.limit_in_bytes", "1000"},
                   {"cpu,cpuacct/cpu.cfs_quota_us", "250000"},
                   {"cpu,cpuacct/cpu.cfs_period_us", "100000"},
                   {"cpu,cpuacct/docker/cpu.cfs_quota_us", "-1"},
                   {"cpu,cpuacct/docker/cpu.cfs_period_us", "100000"}});
  EXPECT_EQ(limits.memory, 4e9);
  EXPECT_EQ(limits.cores, 2.5);
}

TEST(Cgroups, TheLowestNestedLimitOfVersion2Counts) {
  const GroupLimits limits = limits_with("0::/a/b\n", {{"a/memory.max", "5000"},
                                                       {"a/b/memory.max", "max"},
                                                       {"a/cpu.max", "max 100000"},
                                                       {"a/b/cpu.max", "150000 50000"}});
  EXPECT_EQ(limits.memory, 5000);
  EXPECT_EQ(limits.cores, 3);
  EXPECT_EQ(limits_with("0::/\n", {{"cpu.max", "max 100000"}}).cores, INFINITY);
}

}  // namespace
}  // namespace advecta::internal::test
