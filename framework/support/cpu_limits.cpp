#include "framework/support/cpu_limits.hpp"

#include <sched.h>
#include <unistd.h>
#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <string>

namespace seekbench {
namespace {

// Version 2 has "QUOTA PERIOD" or "max PERIOD" in one file; version 1 has two, and -1 for none.
std::size_t quota_in(const std::filesystem::path& group) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(group / "cpu.max") >> quota >> period)) {
    std::ifstream(group / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? static_cast<std::size_t>(std::ceil(quota / period)) : SIZE_MAX;
}

}  // namespace

std::size_t environment_count(const char* name) {
  const char* text = std::getenv(name);
  return text != nullptr ? std::strtoul(text, nullptr, 10) : 0;
}

std::size_t cgroup_cpu_limit(const std::filesystem::path& root) {
  std::size_t limit = SIZE_MAX;
  std::ifstream groups(root / "proc/self/cgroup");
  for (std::string id, controllers, path; std::getline(groups, id, ':') &&
                                          std::getline(groups, controllers, ':') &&
                                          std::getline(groups, path);) {
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos)
      continue;
    std::filesystem::path group = root / "sys/fs/cgroup" / (controllers.empty() ? "" : "cpu");
    limit = std::min(limit, quota_in(group));
    for (const std::filesystem::path& step : std::filesystem::path(path).relative_path())
      limit = std::min(limit, quota_in(group /= step));
  }
  return limit;
}

std::size_t usable_cpus(std::size_t in_mask) {
  const std::size_t neighbours =
      std::max<std::size_t>(environment_count("OMPI_COMM_WORLD_LOCAL_SIZE"), 1);
  // A rank that its launcher bound has a mask of its own; others share the launcher's.
  cpu_set_t launcher;
  CPU_ZERO(&launcher);
  sched_getaffinity(getppid(), sizeof launcher, &launcher);
  const bool bound = environment_count("OMPI_MCA_orte_bound_at_launch") > 0 ||
                     static_cast<std::size_t>(CPU_COUNT(&launcher)) > in_mask;
  return std::max<std::size_t>(
      std::min(bound ? in_mask : in_mask / neighbours, cgroup_cpu_limit() / neighbours), 1);
}

}  // namespace seekbench
