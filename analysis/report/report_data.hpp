#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "analysis/data/runs.hpp"
#include "analysis/data/selection.hpp"
#include "analysis/statistics/intervals.hpp"
#include "analysis/theory/verification.hpp"
#include "framework/metrics/metrics.hpp"

namespace seekbench {

struct ReportOptions {
  std::string metric = "tail_rms_error";
  Names filters;
  Names by;
  Names map;                              // none, or the two axes of the success maps
  std::optional<double> target;           // one of the experiment's
  std::optional<std::uint64_t> scenario;  // of the single run
  std::optional<std::string> controller;  // of the single run
  double width = 0.05;  // wanted of the median's interval, as a share of the median
  std::function<void(double)> on_progress = [](double /*work*/) {};
};

struct Sensitivity {
  std::string parameter;
  std::vector<Estimate> index;  // by controller
};

// The chosen scenarios of a result file, and what several parts of a report share.
class ReportData {
 public:
  ReportData(const ResultFile& result, ReportOptions wanted);

  // A run metric over the chosen scenarios, row after row, as stored.
  [[nodiscard]] std::vector<double> stored(std::size_t controller, const std::string& name) const;
  // `place` is the target's, for a metric by target.
  [[nodiscard]] Readings readings(std::size_t controller, const std::string& name,
                                  std::size_t place = 0) const;
  // As ControllerRuns::window_errors gives them.
  [[nodiscard]] std::vector<double> window_errors(std::size_t controller) const;
  [[nodiscard]] Ending ending(std::size_t controller, std::size_t row) const {
    return runs[controller].ending(rows[row]);
  }
  [[nodiscard]] std::size_t count(std::size_t controller, Ending wanted) const;
  [[nodiscard]] bool any_below_precision() const;
  [[nodiscard]] Column parameter(const std::string& name) const;

  [[nodiscard]] std::size_t controllers() const { return experiment.controllers.size(); }
  [[nodiscard]] const std::string& name(std::size_t controller) const {
    return experiment.controllers[controller].name;
  }
  [[nodiscard]] std::size_t size() const { return rows.size(); }
  [[nodiscard]] std::uint64_t scenario(std::size_t row) const { return file.indices()[rows[row]]; }
  // "2000 scenarios with kappa1>2".
  [[nodiscard]] std::string sample_text() const;

  const ResultFile& file;
  const Experiment& experiment;
  ReportOptions options;
  const Metric& metric;
  std::string metric_label;
  Rows rows;
  std::vector<ControllerRuns> runs;  // by controller; of the whole file
  Rows distinct;                     // among the chosen, those that not every controller repeats
  std::vector<Readings> values;      // of the metric, by controller
  std::vector<Estimate> medians;     // of those
  std::size_t best = 0;              // the controller with the best median
  std::size_t target = 0;            // its place among the experiment's
  Verification verdicts;             // empty unless the dynamics were full
  std::vector<Sensitivity> sensitivities;  // the strongest first

 private:
  [[nodiscard]] std::vector<double> chosen_rows(std::vector<double> table) const;
  void find_distinct();
  void choose_target();
  void find_sensitivities();
};

// Every `width`-th value, from the `place`-th.
std::vector<double> strided(const std::vector<double>& table, std::size_t width, std::size_t place);

}  // namespace seekbench
