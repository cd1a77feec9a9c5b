#pragma once

#include <map>
#include <string>
#include <vector>

#include "analysis/statistics/location.hpp"

namespace seekbench {

inline constexpr double kTrimmedShare = 0.2;

struct Timing {
  std::string name;
  Location log_seconds;  // a 20% trimmed mean of the real time; no value if nothing was measured
  // By the key "pair", which marks what was timed side by side with another file's.
  std::map<std::string, double> paired_logs;
};

// From Google Benchmark's JSON output. Throws InputError for any other file.
std::vector<Timing> read_timings(const std::string& path);

}  // namespace seekbench
