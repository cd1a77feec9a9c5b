#pragma once

#include <cstddef>
#include <filesystem>

namespace seekbench {

// A variable's value as a whole number; 0 if it is unset.
std::size_t environment_count(const char* name);

// The CPUs' worth of time that the process's control groups allow, rounded up; SIZE_MAX for no
// limit. `root` stands for "/".
std::size_t cgroup_cpu_limit(const std::filesystem::path& root = "/");

// Of the CPUs in the affinity mask, those that a quota and other ranks on the machine leave.
std::size_t usable_cpus(std::size_t in_mask);

}  // namespace seekbench
