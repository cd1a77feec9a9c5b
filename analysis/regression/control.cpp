#include "analysis/regression/control.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <cmath>
#include <cstdint>
#include <string>
#include <utility>

#include "analysis/data/selection.hpp"
#include "analysis/statistics/location.hpp"
#include "analysis/summary/summary.hpp"
#include "analysis/theory/trials.hpp"
#include "framework/config/differences.hpp"

namespace seekbench {
namespace {

constexpr std::size_t kWorstListed = 5;

// The rows that are compared. If they are paired, the two lists match row for row.
struct Matching {
  Rows before;
  Rows after;
  bool paired = false;
  bool exact = false;  // nothing is random, so no change is chance
};

// Whether the problems' stored values of the same name are the same, and there is such a value.
bool share_their_draws(const ResultFile& before, const ResultFile& after, const Matching& rows) {
  const std::vector<Slot>& old_slots = before.experiment().space->slots();
  bool any_stored = false;
  bool any_shared = false;
  for (const Expr part : reachable(after.experiment().problem.formulas())) {
    if (part.node().op != Op::kParameter) continue;
    const Slot& slot = after.experiment().space->slots()[slot_of(part)];
    const auto old_slot = std::ranges::find(old_slots, slot.name, &Slot::name);
    any_stored = any_stored || slot.stored;
    if (!slot.stored || old_slot == old_slots.end() || !old_slot->stored) continue;
    any_shared = true;
    const auto agree = [](double a, double b) {
      return a == b || std::abs(a - b) <= 1e-9 * std::abs(a);
    };
    if (!std::ranges::equal(pick(columns_of(before)(slot.name), rows.before),
                            pick(columns_of(after)(slot.name), rows.after), agree))
      return false;
  }
  return any_shared || !any_stored;
}

Matching match_scenarios(const ResultFile& before, const ResultFile& after, Names& notes) {
  Matching rows;
  for (std::size_t row = 0; row < after.rows(); ++row) {
    const auto found = std::ranges::lower_bound(before.indices(), after.indices()[row]);
    if (found == before.indices().end() || *found != after.indices()[row]) continue;
    rows.before.push_back(static_cast<std::size_t>(found - before.indices().begin()));
    rows.after.push_back(row);
  }
  rows.paired = !rows.after.empty() && share_their_draws(before, after, rows);
  if (!rows.paired) {
    notes.push_back(
        fmt::format("The scenarios differ, so the runs are unpaired: the distributions of {} and "
                    "{} are compared.",
                    before.rows(), counted(after.rows(), "scenario")));
    return {filter_rows({}, {}, before.rows()), filter_rows({}, {}, after.rows())};
  }
  rows.exact = !before.experiment().space->design().is_random() &&
               !after.experiment().space->design().is_random();
  const bool all = rows.after.size() == std::max(before.rows(), after.rows());
  notes.push_back(fmt::format("Runs are paired by scenario: {}{}.",
                              counted(rows.after.size(), "scenario"),
                              all ? "" : " that both files have"));
  if (rows.exact) notes.emplace_back("Nothing is random, so every change counts as significant.");
  return rows;
}

class ControllerPair {
 public:
  ControllerPair(const ResultFile& before, std::size_t old_place, const ResultFile& after,
                 std::size_t new_place, const Matching& rows)
      : before_(before),
        after_(after),
        old_place_(old_place),
        new_place_(new_place),
        rows_(rows),
        name_(after.experiment().controllers[new_place].name) {}

  [[nodiscard]] Change metric_change(const Metric& metric, double threshold) const {
    const auto [old_values, new_values] = values_of(metric);
    const Location old_center = trimmed_location(old_values);
    const Location new_center = trimmed_location(new_values);
    Location shift = rows_.paired ? trimmed_location(moved(new_values, old_values, -1))
                                  : new_center - old_center;
    if (rows_.exact || (rows_.paired && shift.value == 0 && shift.freedom == 0)) shift.variance = 0;

    Change change{name_,
                  metric.name,
                  std::exp(old_center.value),
                  std::exp(new_center.value),
                  share_from_log(shift.estimate()),
                  shift.p(),
                  threshold};
    if (std::isnan(shift.value)) change.remark = "no run finished in both";
    if (metric.worse == Worse::kHigher) return change;

    // A rate near 0 is held against one that would shrink the error by e over the fitted half.
    const double least = metric.name == "rate" ? 2 / before_.experiment().horizon : 1;
    const double size = std::max(std::abs(old_center.value), least);
    const Estimate gain = shift.estimate();
    change.before = old_center.value;
    change.after = new_center.value;
    change.loss = {0 - gain.value / size, 0 - gain.high / size, 0 - gain.low / size};
    return change;
  }

  // With pairs, only runs that fail in one file count, which makes this McNemar's exact test.
  [[nodiscard]] Change failure_change(double threshold) const {
    const std::vector<double> old_status =
        pick(before_.run_column(old_place_, "status"), rows_.before);
    const std::vector<double> new_status =
        pick(after_.run_column(new_place_, "status"), rows_.after);
    const auto failures = [](const std::vector<double>& status) {
      return status.size() - static_cast<std::size_t>(std::ranges::count(status, 0));
    };
    std::size_t both = 0;
    for (std::size_t i = 0; rows_.paired && i < old_status.size(); ++i)
      both += old_status[i] != 0 && new_status[i] != 0 ? 1 : 0;
    const std::size_t mended = failures(old_status) - both;
    const std::size_t broken = failures(new_status) - both;
    const Estimate gone = proportion_estimate(mended, old_status.size());
    const Estimate come = proportion_estimate(broken, new_status.size());
    const double rise = come.value - gone.value;
    const double new_share = static_cast<double>(new_status.size()) /
                             static_cast<double>(old_status.size() + new_status.size());
    const double tail = std::min(binomial_tail(broken, broken + mended, new_share),
                                 binomial_tail(mended, broken + mended, 1 - new_share));
    return {name_,
            "failures",
            proportion_estimate(failures(old_status), old_status.size()).value,
            proportion_estimate(failures(new_status), new_status.size()).value,
            {rise, rise - std::hypot(come.value - come.low, gone.high - gone.value),
             rise + std::hypot(come.high - come.value, gone.value - gone.low)},
            rows_.exact && rise != 0 ? 0 : std::min(1.0, 2 * tail),
            threshold};
  }

  void list_worst(const Metric& metric, double threshold, std::vector<WorsenedRun>& worst) const {
    const auto [old_values, new_values] = values_of(metric);
    const bool logarithmic = metric.worse == Worse::kHigher;
    std::vector<std::pair<double, std::size_t>> gains;
    for (std::size_t i = 0; i < old_values.size(); ++i) {
      const double loss = std::isnan(new_values[i]) ? kInfinity
                          : logarithmic             ? std::expm1(new_values[i] - old_values[i])
                                        : (old_values[i] - new_values[i]) / std::abs(old_values[i]);
      if (!std::isnan(old_values[i]) && loss > threshold) gains.emplace_back(-loss, i);
    }
    std::sort(gains.begin(), gains.end());
    gains.resize(std::min(gains.size(), kWorstListed));
    const auto plain = [&](double value) {
      return std::isnan(value) ? kInfinity : logarithmic ? std::exp(value) : value;
    };
    for (const auto& [gain, i] : gains) {
      const std::uint64_t scenario = after_.indices()[rows_.after[i]];
      worst.push_back({name_, scenario, plain(old_values[i]), plain(new_values[i]),
                       replay_command(after_.path(), after_.experiment(), new_place_,
                                      {scenario, {}, after_.experiment().horizon})});
    }
  }

 private:
  [[nodiscard]] std::pair<std::vector<double>, std::vector<double>> values_of(
      const Metric& metric) const {
    return {pick(scaled_metric(before_, old_place_, metric), rows_.before),
            pick(scaled_metric(after_, new_place_, metric), rows_.after)};
  }

  const ResultFile& before_;
  const ResultFile& after_;
  std::size_t old_place_;
  std::size_t new_place_;
  const Matching& rows_;
  std::string name_;
};

void note_differences(const ResultFile& before, const ResultFile& after, Names& notes) {
  const Names keys = differing_keys(before.experiment().json, after.experiment().json);
  if (!keys.empty()) notes.push_back(fmt::format("The experiments differ in {}.", join(keys)));
  for (const ResultFile* file : {&before, &after}) {
    if (file->rows() < file->experiment().scenarios)
      notes.push_back(fmt::format("{}: {}", file->path(), result_caveats(*file).front()));
  }
}

}  // namespace

std::vector<double> scaled_metric(const ResultFile& file, std::size_t controller,
                                  const Metric& metric) {
  std::vector<double> values = file.run_column(controller, metric.name);
  const std::vector<double> status = file.run_column(controller, "status");
  for (std::size_t row = 0; row < values.size(); ++row) {
    if (metric.worse == Worse::kHigher)
      values[row] = std::log(std::max(values[row], kSmallestDistance));
    if (status[row] != 0 || !std::isfinite(values[row])) values[row] = kNaN;
  }
  return values;
}

Comparison compare_control(const ResultFile& before, const ResultFile& after,
                           const ControlOptions& options) {
  Comparison comparison{"control"};
  const Matching rows = match_scenarios(before, after, comparison.notes);
  note_differences(before, after, comparison.notes);
  const std::vector<Controller>& olds = before.experiment().controllers;
  const std::vector<Controller>& news = after.experiment().controllers;
  const bool lone = olds.size() == 1 && news.size() == 1;
  for (std::size_t c = 0; c < olds.size(); ++c) {
    const auto found =
        lone ? news.begin() : std::ranges::find(news, olds[c].name, &Controller::name);
    if (found == news.end()) {
      comparison.changes.push_back({.subject = olds[c].name,
                                    .metric = options.metrics[0],
                                    .remark = "missing from the new file"});
      continue;
    }
    const ControllerPair pair(before, c, after, static_cast<std::size_t>(found - news.begin()),
                              rows);
    for (const std::string& name : options.metrics) {
      comparison.changes.push_back(pair.metric_change(ranking_metric(name), options.threshold));
      if (name == options.metrics[0]) comparison.changes.back().widest = 4 * options.threshold;
    }
    comparison.changes.push_back(pair.failure_change(options.failure_threshold));
    if (rows.paired)
      pair.list_worst(ranking_metric(options.metrics[0]), options.threshold, comparison.worst);
  }
  for (const Controller& controller : news) {
    if (!lone && std::ranges::count(olds, controller.name, &Controller::name) == 0)
      comparison.notes.push_back(
          fmt::format("'{}' is new, and has nothing to be compared with.", controller.name));
  }
  comparison.notes.emplace_back(
      "Errors and counts are geometric means, and rates plain means, over the finished runs; "
      "failures are a share of all runs.");
  comparison.rule();
  return comparison;
}

}  // namespace seekbench
