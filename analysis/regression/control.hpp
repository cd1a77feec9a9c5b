#pragma once

#include <cstddef>
#include <vector>

#include "analysis/regression/comparison.hpp"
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

// A metric on the scale on which it is averaged: its logarithm, unless it can be negative.
// NaN for a run that failed.
std::vector<double> scaled_metric(const ResultFile& file, std::size_t controller,
                                  const Metric& metric);

}  // namespace seekbench
