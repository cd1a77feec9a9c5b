#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "framework/solving/solve.hpp"
#include "framework/theory/conditions.hpp"

namespace seekbench {

// Where a metric's values start among a run's.
std::size_t metric_offset(const Metric& metric, const Experiment& experiment);
std::size_t axis_length(Axis axis, const Settings& settings);

// Appends a run's values in the order of its metrics. What a stopped run lacks is NaN.
void measure(const Experiment& experiment, const Scenario& scenario, const SolvedRun& run,
             const Conditions& conditions, std::vector<double>& values);

std::vector<double> window_rms_errors(const Timeline& timeline, const Trace& trace);

}  // namespace seekbench
