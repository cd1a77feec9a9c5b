#pragma once

#include <optional>
#include <string>
#include <vector>

#include "analysis/regression/timings.hpp"
#include "analysis/statistics/intervals.hpp"
#include "framework/storage/result_file.hpp"

namespace seekbench {

struct TrackedFigure {
  std::string commit;
  std::string series;  // such as "exponential: rate"
  Estimate estimate;
};

// Each controller's error, rate, evaluations and failures; `commit` is the one that made the file.
std::vector<TrackedFigure> tracked_figures(const ResultFile& file);

// Each benchmark's time, over the baseline's if there is one.
std::vector<TrackedFigure> tracked_figures(const std::vector<Timing>& timings,
                                           const std::optional<std::string>& baseline);

}  // namespace seekbench
