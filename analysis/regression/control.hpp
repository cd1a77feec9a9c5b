#pragma once

#include "analysis/data/reading.hpp"
#include "analysis/regression/comparison.hpp"
#include "analysis/statistics/location.hpp"
#include "framework/metrics/metrics.hpp"
#include "framework/storage/result_file.hpp"

namespace seekbench {

struct ControlOptions {
  Names metrics{"tail_rms_error", "rate"};  // the first ranks the scenarios
  double threshold = 0.05;
  double failure_threshold = 0.01;  // a share of the runs
};

// Throws InputError for a metric that cannot be compared.
Comparison compare_control(const ResultFile& before, const ResultFile& after,
                           const ControlOptions& options);

// The mean of the finite readings on the scale on which the metric is averaged: that of its
// logarithm, unless it can be negative. Values below `least` count as that.
Location scaled_mean(Readings readings, const Metric& metric, double least = kSmallestDistance);

}  // namespace seekbench
