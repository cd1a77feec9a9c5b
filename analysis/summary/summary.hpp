#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <vector>

#include "analysis/statistics/intervals.hpp"
#include "framework/metrics/metrics.hpp"
#include "framework/storage/result_file.hpp"

namespace seekbench {

// The quantiles cover every run, with failed ones ranked worst: leaving them out would flatter a
// controller that fails on the hard scenarios. The mean covers the finished runs.
struct MetricSummary {
  std::string name;
  double mean = kNaN;
  Estimate median;
  double q05 = kNaN;
  double q95 = kNaN;
};

struct ControllerSummary {
  std::string name;
  std::array<std::size_t, kOutcomeNames.size()> outcomes{};
  std::vector<MetricSummary> metrics;
  std::vector<std::size_t> reached;  // finished runs that end within each target

  [[nodiscard]] const MetricSummary& metric(const std::string& metric_name) const;
};

struct Audit {
  std::size_t runs = 0;
  std::size_t beyond_tolerance = 0;
  double worst = kNaN;
  double worst_estimate = kNaN;  // over all finished runs
};

struct Summary {
  Settings settings;
  std::size_t scenarios = 0;
  std::vector<ControllerSummary> controllers;
  Audit audit;
  Names caveats;
};

Summary summarize(const ResultFile& file);
Audit audit_of(const ResultFile& file);

// Puts the worst possible value in place of each failed run's.
void rank_failures_worst(std::vector<double>& values, const std::vector<double>& status,
                         Worse worse);

// "time_to_target_0.01".
std::string target_metric_name(const std::string& metric, double target);

std::string audit_text(const Audit& audit, double tolerance);
std::string summary_text(const Summary& summary);
std::string summary_csv(const Summary& summary);
std::string summary_json(const Summary& summary);

// What a reader must know before any figure of this file: that it is a part, or averaged, or
// under limits.
Names result_caveats(const ResultFile& file);

}  // namespace seekbench
