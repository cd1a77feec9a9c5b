#include "analysis/summary/summary.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <utility>

namespace seekbench {
namespace {

MetricSummary summarize_metric(std::string name, std::vector<double> values,
                               const std::vector<double>& status, Worse worse) {
  double sum = 0;
  for (std::size_t row = 0; row < values.size(); ++row) sum += status[row] == 0 ? values[row] : 0;
  const auto finished = static_cast<double>(std::ranges::count(status, 0));
  rank_failures_worst(values, status, worse);
  std::ranges::sort(values);
  return {std::move(name), finished > 0 ? sum / finished : kNaN, quantile_estimate(values, 0.5),
          quantile(values, 0.05), quantile(values, 0.95)};
}

ControllerSummary summarize_controller(const ResultFile& file, std::size_t controller) {
  const Experiment& experiment = file.experiment();
  ControllerSummary summary;
  summary.name = experiment.controllers[controller].name;
  const std::vector<double> status = file.run_column(controller, "status");
  for (const double code : status) ++summary.outcomes.at(static_cast<std::size_t>(code));
  for (const Metric& metric : run_metrics()) {
    if (metric.worse == Worse::kNeither) continue;
    const std::vector<double> table = file.run_column(controller, metric.name);
    const std::size_t width = axis_length(metric.axis, experiment);
    for (std::size_t j = 0; j < width; ++j) {
      std::vector<double> values;
      std::size_t finite = 0;
      for (std::size_t row = 0; row < file.rows(); ++row) {
        values.push_back(table[row * width + j]);
        if (status[row] == 0 && std::isfinite(values.back())) ++finite;
      }
      if (metric.name == "time_to_target") summary.reached.push_back(finite);
      summary.metrics.push_back(summarize_metric(
          metric.axis == Axis::kTarget ? target_metric_name(metric.name, experiment.targets[j])
                                       : metric.name,
          std::move(values), status, metric.worse));
    }
  }
  return summary;
}

void add_engine_caveats(const ResultFile& file, std::size_t controller, Names& caveats) {
  const std::string& name = file.experiment().controllers[controller].name;
  if (file.experiment().engine->model == Model::kAveraged) {
    const std::vector<double> times = sorted_numbers(file.run_column(controller, "handover_time"));
    caveats.push_back(times.empty()
                          ? fmt::format("No run of '{}' was averaged.", name)
                          : fmt::format("'{}' is averaged in {} of {}, from a median elapsed time "
                                        "of {:.3g}; expect about 2% of error.",
                                        name, times.size(), counted(file.rows(), "run"),
                                        quantile(times, 0.5)));
  }
  const std::vector<double> ends = sorted_numbers(file.run_column(controller, "precision_end"));
  if (ends.empty()) return;
  caveats.push_back(fmt::format(
      "In {} of '{}' the error fell below what double precision{} resolves, first at elapsed time "
      "{:.3g}.",
      counted(ends.size(), "run"), name,
      file.experiment().problem.known ? "" : ", or the optimum's accuracy,", ends.front()));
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

void rank_failures_worst(std::vector<double>& values, const std::vector<double>& status,
                         Worse worse) {
  const std::size_t width = status.empty() ? 1 : values.size() / status.size();
  for (std::size_t i = 0; i < values.size(); ++i) {
    if (status[i / width] == 0 && !std::isnan(values[i])) continue;
    values[i] = worse == Worse::kLower ? -kInfinity : kInfinity;
  }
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
  Summary summary{file.experiment(), file.rows(), {}, audit_of(file), result_caveats(file)};
  for (std::size_t c = 0; c < file.experiment().controllers.size(); ++c) {
    summary.controllers.push_back(summarize_controller(file, c));
  }
  return summary;
}

Names result_caveats(const ResultFile& file) {
  Names caveats;
  const std::string shard = file.attribute("shard");
  if (file.rows() < file.experiment().scenarios)
    caveats.push_back(fmt::format("This is a part{}: {} of {} scenarios.",
                                  shard.empty() ? "" : ", shard " + shard, file.rows(),
                                  file.experiment().scenarios));
  const Names shared = file.experiment().problem.departures();
  if (!shared.empty()) caveats.push_back(fmt::format("Every run is subject to {}.", join(shared)));
  for (const Controller& controller : file.experiment().controllers) {
    const Names own(controller.departures.begin(),
                    controller.departures.end() - static_cast<std::ptrdiff_t>(shared.size()));
    if (!own.empty())
      caveats.push_back(fmt::format("'{}' runs with {}.", controller.name, join(own)));
  }
  if (!file.experiment().problem.guess.empty())
    caveats.emplace_back("Errors are distances to a local optimum that was found numerically.");
  if (file.experiment().engine->model == Model::kLieBracket)
    caveats.emplace_back(
        "These are runs of the Lie bracket system: no dither, and no frequency shift.");
  for (std::size_t c = 0; c < file.experiment().controllers.size(); ++c)
    add_engine_caveats(file, c, caveats);
  return caveats;
}

}  // namespace seekbench
