#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "framework/solving/solve.hpp"
#include "framework/theory/conditions.hpp"

namespace seekbench {

// What a metric has one value for, within a run.
enum class Axis : std::uint8_t { kNone, kWindow, kTarget };

// Which end of a metric a failed run is ranked at. Metrics with neither are not summarised.
enum class Worse : std::uint8_t { kNeither, kHigher, kLower };

struct Metric {
  std::string name;
  std::string description;
  Worse worse = Worse::kNeither;
  Axis axis = Axis::kNone;
  Names codes = {};  // for a whole number that stands for a name, the names from 0 up
};

// Everything stored for a run, in order.
const std::vector<Metric>& run_metrics();

const Metric& metric_named(const std::string& name);
// One by which controllers can be ranked. Throws InputError for any other name.
const Metric& ranking_metric(const std::string& name);
// "tail RMS error".
std::string label_of(const Metric& metric);
// Where its values start among a run's.
std::size_t metric_offset(const Metric& metric, const Settings& settings);
std::size_t axis_length(Axis axis, const Settings& settings);

// Appends a run's values in the order of run_metrics(). What a stopped run lacks is NaN.
void measure(const Experiment& experiment, const Scenario& scenario, const SolvedRun& run,
             const Conditions& conditions, std::vector<double>& values);

std::vector<double> window_rms_errors(const Timeline& timeline, const Trace& trace);

}  // namespace seekbench
