#include "analysis/summary/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "analysis/data/runs.hpp"
#include "analysis/statistics/run_statistics.hpp"
#include "analysis/summary/caveats.hpp"

namespace seekbench {
namespace {

MetricSummary summarize_metric(std::string name, Readings readings, const ControllerRuns& runs) {
  // Not mean_of: a target that is never reached looks like a failure, but makes the mean infinite.
  Readings successes;
  for (std::size_t row = 0; row < readings.size(); ++row) {
    if (runs.ending(row) != Ending::kFailed) successes.push_back(readings[row]);
  }
  std::erase_if(readings, [](const Reading& reading) { return std::isnan(reading.value); });
  std::ranges::sort(readings, {}, &Reading::value);  // once, for all three quantiles
  return {std::move(name),
          estimate_of(successes, [](auto sorted) { return Estimate{mean(sorted)}; }),
          median_of(readings), quantile_of(readings, 0.05), quantile_of(readings, 0.95)};
}

ControllerSummary summarize_controller(const ResultFile& file, std::size_t controller,
                                       const ControllerRuns& runs) {
  const Experiment& experiment = file.experiment();
  ControllerSummary summary;
  summary.name = experiment.controllers[controller].name;
  for (const double code : file.run_column(controller, "status"))
    ++summary.outcomes.at(static_cast<std::size_t>(code));
  summary.below_precision = runs.count(Ending::kBelowPrecision);
  summary.failed = runs.count(Ending::kFailed);
  for (const Metric& metric : experiment.metrics) {
    if (metric.worse == Worse::kNeither) continue;
    for (std::size_t j = 0; j < axis_length(metric.axis, experiment); ++j) {
      const Readings readings = runs.readings(metric.name, j);
      if (metric.name == "time_to_target") {
        summary.reached.push_back(static_cast<std::size_t>(std::ranges::count_if(
            readings, [](const Reading& time) { return std::isfinite(time.value); })));
      }
      summary.metrics.push_back(summarize_metric(
          metric.axis == Axis::kTarget ? target_metric_name(metric.name, experiment.targets[j])
                                       : metric.name,
          readings, runs));
    }
  }
  return summary;
}

void add_to_audit(const ResultFile& file, std::size_t controller, Audit& audit) {
  const std::vector<double> status = file.run_column(controller, "status");
  const std::vector<double> audited = file.run_column(controller, "audit_error");
  const std::vector<double> estimated = file.run_column(controller, "error_estimate");
  for (std::size_t row = 0; row < file.rows(); ++row) {
    if (status[row] == 0) audit.worst_estimate = std::fmax(audit.worst_estimate, estimated[row]);
    if (std::isnan(audited[row])) continue;
    ++audit.runs;
    if (audited[row] > file.experiment().tolerance) ++audit.beyond_tolerance;
    audit.worst = std::fmax(audit.worst, audited[row]);
  }
}

}  // namespace

const MetricSummary& ControllerSummary::metric(const std::string& metric_name) const {
  return *std::ranges::find(metrics, metric_name, &MetricSummary::name);
}

std::string target_metric_name(const std::string& metric, double target) {
  return fmt::format("{}_{}", metric, target);
}

Audit audit_of(const ResultFile& file) {
  Audit audit;
  for (std::size_t c = 0; c < file.experiment().controllers.size(); ++c)
    add_to_audit(file, c, audit);
  return audit;
}

Summary summarize(const ResultFile& file) {
  const std::vector<ControllerRuns> runs = runs_of(file);
  Summary summary{file.experiment(), file.rows(), {}, audit_of(file), result_caveats(file, runs)};
  for (std::size_t c = 0; c < file.experiment().controllers.size(); ++c) {
    summary.controllers.push_back(summarize_controller(file, c, runs[c]));
  }
  for (const OwnMetric& metric : file.experiment().problem.metrics)
    summary.own_metrics.push_back(metric.name);
  return summary;
}

}  // namespace seekbench
