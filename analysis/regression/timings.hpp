#pragma once

#include <string>
#include <vector>

#include "analysis/statistics/location.hpp"

namespace seekbench {

struct Timing {
  std::string name;
  Location log_seconds;  // a 20% trimmed mean of the real time; no value if nothing was measured
};

// From Google Benchmark's JSON output. Throws InputError for any other file.
std::vector<Timing> read_timings(const std::string& path);

}  // namespace seekbench
