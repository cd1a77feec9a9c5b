#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "framework/problems/problem.hpp"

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
  Names codes = {};     // for a whole number that stands for a name, the names from 0 up
  bool is_own = false;  // the problem's, which may have either sign

  // Whether two of its values are compared by their ratio, and not by their difference.
  [[nodiscard]] bool is_ratio() const { return worse == Worse::kHigher && !is_own; }
};

// What every run stores, in order.
const std::vector<Metric>& run_metrics();
// Those, then the problem's own. Throws InputError if one of these takes a name that is in use.
std::vector<Metric> metrics_of(const Problem& problem);

// These throw InputError for any other name. A ranking metric is one by which controllers can be
// ranked.
const Metric& metric_named(const std::string& name,
                           const std::vector<Metric>& metrics = run_metrics());
const Metric& ranking_metric(const std::string& name, const std::vector<Metric>& metrics);

// "tail RMS error".
std::string label_of(const Metric& metric);

}  // namespace seekbench
