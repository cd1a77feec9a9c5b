#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "analysis/regression/comparison.hpp"
#include "analysis/regression/timings.hpp"

namespace seekbench {

struct SpeedOptions {
  std::optional<std::string>
      baseline;  // unset: a benchmark whose name starts with "baseline", if any
  double threshold = 0.1;
};

// The baseline's place, if there is one. Throws InputError if one is asked for and is not there.
std::optional<std::size_t> find_baseline(const std::vector<Timing>& timings,
                                         const std::optional<std::string>& name);

Comparison compare_speed(const std::vector<Timing>& before, const std::vector<Timing>& after,
                         const SpeedOptions& options);

}  // namespace seekbench
