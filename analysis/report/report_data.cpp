#include "analysis/report/report_data.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <utility>

#include "analysis/statistics/rank_tests.hpp"
#include "analysis/statistics/sensitivity.hpp"
#include "analysis/summary/summary.hpp"
#include "framework/support/input_error.hpp"

namespace seekbench {

std::vector<double> strided(const std::vector<double>& table, std::size_t width,
                            std::size_t place) {
  std::vector<double> values;
  values.reserve(table.size() / width);
  for (std::size_t i = place; i < table.size(); i += width) values.push_back(table[i]);
  return values;
}

ReportData::ReportData(const ResultFile& result, ReportOptions wanted)
    : file(result),
      experiment(result.experiment()),
      options(std::move(wanted)),
      metric(ranking_metric(options.metric)),
      metric_label(label_of(metric)),
      rows(filter_rows(options.filters, columns_of(result), result.rows())) {
  for (std::size_t c = 0; c < controllers(); ++c) {
    status.push_back(stored(c, "status"));
    values.push_back(ranked(c, metric.name, metric.worse));
    medians.push_back(quantile_estimate(sorted_numbers(values[c]), 0.5));
    const double lead = medians[best].value - medians[c].value;
    if (metric.worse == Worse::kHigher ? lead > 0 : lead < 0) best = c;
  }
  choose_target();
  find_sensitivities();
  if (experiment.engine->model != Model::kFull) return;
  for (const std::vector<VerifiedRun>& runs : verify_runs(file)) {
    verdicts.emplace_back();
    for (const std::size_t row : rows) verdicts.back().push_back(runs[row]);
  }
}

std::vector<double> ReportData::stored(std::size_t controller, const std::string& name) const {
  std::vector<double> table = file.run_column(controller, name);
  const std::size_t width = table.size() / file.rows();
  for (std::size_t i = 0; i < rows.size(); ++i) {
    if (rows[i] > i) std::copy_n(&table[rows[i] * width], width, &table[i * width]);
  }
  table.resize(rows.size() * width);
  return table;
}

std::vector<double> ReportData::ranked(std::size_t controller, const std::string& name,
                                       Worse worse) const {
  std::vector<double> table = stored(controller, name);
  rank_failures_worst(table, status[controller], worse);
  return table;
}

std::vector<double> ReportData::to_target(std::size_t controller, const std::string& name,
                                          std::size_t which) const {
  return strided(ranked(controller, name), experiment.targets.size(), which);
}

std::vector<double> ReportData::parameter(const std::string& name) const {
  return pick(columns_of(file)(name), rows);
}

std::string ReportData::sample_text() const {
  return counted(size(), "scenario") +
         (options.filters.empty() ? "" : " with " + join(options.filters, " and "));
}

// Unless one is asked for, the hardest that half the runs of the best controller reach.
void ReportData::choose_target() {
  const std::vector<double>& targets = experiment.targets;
  if (options.target) {
    target =
        static_cast<std::size_t>(std::ranges::find(targets, *options.target) - targets.begin());
    if (target < targets.size()) return;
    throw InputError(fmt::format("the target {} was not recorded; the experiment has {}",
                                 *options.target, fmt::join(targets, ", ")));
  }
  target = static_cast<std::size_t>(std::ranges::max_element(targets) - targets.begin());
  for (std::size_t j = 0; j < targets.size(); ++j) {
    const double median = quantile(sorted_numbers(to_target(best, "time_to_target", j)), 0.5);
    if (std::isfinite(median) && targets[j] < targets[target]) target = j;
  }
}

// On the metric's ranks, which keeps failed runs in and is blind to the metric's scale.
void ReportData::find_sensitivities() {
  constexpr std::size_t kFewestScenarios = 30;
  if (size() < kFewestScenarios) return;
  std::vector<std::vector<double>> ranked_values;
  for (const std::vector<double>& own : values) ranked_values.push_back(ranks(own));
  std::vector<std::uint64_t> seen;
  for (const Slot& slot : experiment.space->slots()) {
    if (!slot.stored) continue;
    const std::vector<Group> bins = sensitivity_bins(parameter(slot.name));
    // A value that only rescales an earlier one has the same bins.
    const Rows& first = bins[0].rows;
    const std::uint64_t mark =
        bins.size() +
        stable_hash({reinterpret_cast<const char*>(first.data()), first.size() * sizeof(first[0])});
    if (bins.size() < 2 || std::ranges::count(seen, mark) > 0) continue;
    seen.push_back(mark);
    sensitivities.push_back({slot.name, {}});
    for (const std::vector<double>& outcome : ranked_values)
      sensitivities.back().index.push_back(first_order_index(bins, outcome));
  }
  const auto strength = [](const Sensitivity& entry) {
    double most = -1;
    for (const Estimate& index : entry.index) most = std::fmax(most, index.value);
    return most;
  };
  std::erase_if(sensitivities, [&](const Sensitivity& entry) { return strength(entry) < 0; });
  std::ranges::stable_sort(sensitivities, std::greater(), strength);
}

}  // namespace seekbench
