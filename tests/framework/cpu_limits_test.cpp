#include <cstddef>
#include <filesystem>
#include <map>
#include <string>

#include "framework/storage/staged_file.hpp"
#include "framework/support/cpu_limits.hpp"
#include "tests/support.hpp"

namespace seekbench {
namespace {

std::size_t limit_with(const std::map<std::string, std::string>& files) {
  const ScratchFolder root;
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((root.path() / name).parent_path());
    write_whole_file(root.path() / name, text, false);
  }
  return cgroup_cpu_limit(root.path());
}

TEST_CASE("The tightest quota of a control group and its parents holds") {
  CHECK(limit_with({}) == SIZE_MAX);
  CHECK(limit_with({{"proc/self/cgroup", "0::/\n"}, {"sys/fs/cgroup/cpu.max", "max 100000\n"}}) ==
        SIZE_MAX);
  CHECK(limit_with({{"proc/self/cgroup", "0::/job/step\n"},
                    {"sys/fs/cgroup/job/cpu.max", "250000 100000\n"},
                    {"sys/fs/cgroup/job/step/cpu.max", "800000 100000\n"}}) == 3);
  CHECK(limit_with({{"proc/self/cgroup", "5:memory:/x\n4:cpu,cpuacct:/job\n"},
                    {"sys/fs/cgroup/cpu/job/cpu.cfs_quota_us", "50000\n"},
                    {"sys/fs/cgroup/cpu/job/cpu.cfs_period_us", "100000\n"}}) == 1);
}

}  // namespace

}  // namespace seekbench
